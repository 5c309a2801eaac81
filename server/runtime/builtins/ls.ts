import { existsSync } from "node:fs";
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";

export function ls(call: Call): Promise<Outcome> {
  const { dir } = textArguments(call, "dir");
  return attempt(call, `Failed to read directory ${dir}`, async () => {
    const reach = new Reach(call);
    const path = reach.toRead(dir);
    if (!existsSync(path)) return `directory does not exist: ${dir}`;
    const names = (await readdir(path, { withFileTypes: true }))
      .filter(({ name }) => reach.shows(join(path, name)))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => entry.name + (entry.isDirectory() ? "/" : ""));
    return names.join("\n") || "Empty directory";
  });
}
