// Checks that each folder of server/ imports only from those below it, through their index.ts.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize, sep } from "node:path";

const LAYERS =
  "cli app http auth mcp bundler runs runtime knowledge credentials model loader openapi language store base".split(
    " ",
  );

function breaches(root: string, file: string): string[] {
  const [first = "", ...below] = file.split(sep);
  // server/index.ts belongs to app/, as its public door.
  const own = below.length > 0 ? first : "app";
  if (!LAYERS.includes(own)) return [`${file}: "${own}" is not a layer`];
  const imports = readFileSync(join(root, file), "utf8").matchAll(/\b(?:from|import)\s*\(?\s*"(\.[^"]*)"/g);
  return [...imports].flatMap(([, specifier = ""]) => {
    const [layer = "", ...rest] = normalize(join(dirname(file), specifier)).split(sep);
    if (layer === own) return [];
    if (LAYERS.indexOf(layer) <= LAYERS.indexOf(own)) return [`${file}: "${specifier}" is not in a layer below ${own}`];
    return rest.join("/") === "index.js" ? [] : [`${file}: "${specifier}" bypasses ${layer}/index.ts`];
  });
}

const root = process.argv[2] ?? "server";
const files = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((file) => /\.tsx?$/.test(file));
const found = files.flatMap((file) => breaches(root, file));
console.log(found.length > 0 ? found.join("\n") : `The layers hold in ${files.length} files.`);
process.exitCode = found.length > 0 ? 1 : 0;
