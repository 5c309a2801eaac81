import { join } from "node:path";
import { loadWidgets } from "../../../../server/features/widgets/bundler/load.js";
import { folder } from "../../../support/files.js";

/** An app folder with no node_modules, whose `files` are relative to its widgets folder. */
export function app(files: Record<string, string | Uint8Array>) {
  const root = folder(Object.fromEntries(Object.entries(files).map(([name, text]) => [`widgets/${name}`, text])));
  const dir = join(root, "widgets");
  const cacheDir = folder();
  return { dir, cacheDir, load: () => loadWidgets({ dirs: [dir], cacheDir }) };
}

export const showing = (text: string) => `export default function Widget() { return <p>${text}</p>; }\n`;
