import { existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, relative, resolve } from "node:path";
import { type Command, Option } from "commander";
import { GptserveError, messageOf, PACKAGE_ROOT } from "../base/index.js";
import { loadOptionsOf } from "../core/index.js";
import { resolveSettings } from "../features/settings.js";
import { isRemote, loadSources } from "../loader/index.js";

type Files = Record<string, string>;

const IGNORED = ".env\nnode_modules/\ngptserve.d.ts\n";

export function define(command: Command): void {
  command
    .argument("[dir]", "its folder", ".")
    .option("--openapi <file|url>", "serve this OpenAPI document")
    .addOption(new Option("--widget", "include a React widget").conflicts("openapi"))
    .action(init);
}

async function init(dir: string, { openapi, widget }: { openapi?: string; widget?: boolean }): Promise<void> {
  const files = openapi === undefined ? diceFiles(widget) : await apiFiles(openapi, dir);
  const exists = (name: string): boolean => existsSync(dir) && lstatSync(join(dir, name), NO_THROW) !== undefined;
  try {
    const taken = Object.keys(files).filter(exists);
    if (taken.length > 0) throw new Error(`it already has ${taken.join(" and ")}, so nothing was written`);
    if (exists(".gitignore")) console.log(`kept ${join(dir, ".gitignore")}`);
    else files[".gitignore"] = IGNORED;
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), text, { flag: "wx" });
      console.log(`created ${join(dir, name)}`);
    }
  } catch (error) {
    throw new GptserveError("refused", messageOf(error), { at: { file: dir }, fix: "Name a new folder." });
  }
  const quoted = /^[\w./-]+$/.test(dir) ? dir : `'${dir.replaceAll("'", "'\\''")}'`;
  console.log(`\nNext:${resolve(dir) === process.cwd() ? "" : `\n  cd ${quoted}`}
  gptserve dev              # try it in the playground
  gptserve check            # find what ChatGPT would refuse
  gptserve serve --tunnel   # publish it, with NGROK_AUTHTOKEN set`);
}

const NO_THROW = { throwIfNoEntry: false } as const;

function diceFiles(withWidget = false): Files {
  const read = (path: string): string => readFileSync(join(PACKAGE_ROOT, "assets/templates", path), "utf8");
  if (!withWidget) return { "dice.gpt": read("plain/dice.gpt") };
  return {
    "dice.gpt": read("widget/dice.gpt"),
    "widgets/die.tsx": read("widget/widgets/die.tsx"),
    "tsconfig.json": tsconfig(),
  };
}

/** The app installs nothing, so an editor is pointed at the types that came with us. */
function tsconfig(): string {
  const folderOf = (name: string): string => dirname(createRequire(import.meta.url).resolve(`${name}/package.json`));
  const react = folderOf("@types/react");
  const compilerOptions = {
    target: "es2023",
    module: "preserve",
    jsx: "react-jsx",
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    paths: {
      "gptserve/widget": [join(PACKAGE_ROOT, "dist/widgets/kit/index.d.ts")],
      "gptserve/widget/ui": [join(PACKAGE_ROOT, "dist/widgets/ui/public.d.ts")],
      react: [join(react, "index.d.ts")],
      "react/*": [join(react, "*.d.ts")],
      zod: [join(folderOf("zod"), "index.d.ts")],
    },
  };
  const include = ["widgets", join(PACKAGE_ROOT, "widgets/assets.d.ts")];
  return `${JSON.stringify({ compilerOptions, include }, null, 2)}\n`;
}

/** The document stays where it is, so that its references to other files hold. */
async function apiFiles(document: string, dir: string): Promise<Files> {
  const settings = await resolveSettings([document], {});
  const { tools, problems } = await loadSources(settings.sources, { ...loadOptionsOf(settings), lockFile: undefined });
  const count = tools.filter(({ kind }) => kind === "operation").length;
  if (count === 0) {
    const { message = "it has no OpenAPI operation", at = { file: document }, fix } = problems[0] ?? {};
    throw new GptserveError("invalid", message, { at, fix: fix ?? "Give --openapi an OpenAPI document." });
  }
  const source = isRemote(document) ? document : `./${relative(dir, document)}`.replace(/^\.\/(?=\.\.\/)/, "");
  const mode = count > settings.maxAdvisedTools ? "# Too many operations for a tool each.\nopenapiMode: search\n" : "";
  return { "gptserve.yaml": `${mode}sources:\n  ${JSON.stringify(source)}: {}\n` };
}
