// Checks the imports of server/: each goes down the layers, through an index.ts, and none closes a circle.
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";

const LAYERS = "cli api features transport core runtime model loader arazzo openapi language store base".split(" ");
/** Data that features' settings and the published types need, without the rest of the core. */
const OPEN_FILES = ["core/settings/table.ts", "core/settings/types.ts"];

const root = process.argv[2] ?? "server";
const read = (file: string): string => readFileSync(posix.join(root, file), "utf8");
const files = readdirSync(root, { recursive: true, encoding: "utf8" })
  .map((file) => file.replaceAll(sep, "/"))
  .filter((file) => /\.tsx?$/.test(file));

/** Types and lazy imports count too. */
const imports = new Map(
  files.map((file) => {
    const found = [...read(file).matchAll(/\b(?:from|import)\s*\(?\s*"(\.[^"]*)\.js"/g)];
    return [file, [...new Set(found.map(([, path]) => posix.join(posix.dirname(file), `${path}.ts`)))]];
  }),
);

/** The features in the order in which their list first names them. Those that are only a command come last. */
const featureOrder = ["features/index.ts", "features/commands.ts"]
  .flatMap((list) => imports.get(list) ?? [])
  .flatMap((file) => folderOf(file) ?? []);

/** The folder whose index.ts is the way to `file`. Undefined for the lists that lie directly in features/. */
function folderOf(file: string): string | undefined {
  const [layer = "", second, ...rest] = file.split("/");
  // server/index.ts is the API's public door.
  if (second === undefined) return "api";
  if (layer !== "features" && layer !== "transport") return layer;
  return rest.length > 0 ? `${layer}/${second}` : undefined;
}

function layerOf(file: string): string {
  return file.includes("/") ? file.slice(0, file.indexOf("/")) : "api";
}

function breachOf(file: string, target: string): string | undefined {
  const [from, to] = [folderOf(file), folderOf(target)];
  const [own, other] = [layerOf(file), layerOf(target)];
  if (from === to) return undefined;
  if (other === "features" && LAYERS.indexOf(own) > LAYERS.indexOf(other))
    return `is a feature, which ${own} may not know`;
  if (own !== other && LAYERS.indexOf(other) <= LAYERS.indexOf(own)) return `is not in a layer below ${own}`;
  // The commands, the API and the lists of features put features together, and so reach into them.
  if (other === "features" && (own !== other || !from || !to)) return undefined;
  if (from && to && other === "features" && featureOrder.indexOf(to) > featureOrder.indexOf(from)) {
    return `is a feature that comes after ${from} in features/index.ts`;
  }
  return target === `${to}/index.ts` || OPEN_FILES.includes(target) ? undefined : `bypasses ${to}/index.ts`;
}

function circles(): string[] {
  const found: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, path: readonly string[]): void => {
    if (path.includes(file)) found.push(`a circle: ${[...path.slice(path.indexOf(file)), file].join(" → ")}`);
    else if (!done.has(file)) {
      for (const target of imports.get(file) ?? []) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  return found;
}

const breaches = [...imports].flatMap(([file, targets]) => {
  if (!LAYERS.includes(layerOf(file))) return `${file}: "${layerOf(file)}" is not a layer`;
  return targets.flatMap((target) => {
    const breach = breachOf(file, target);
    return breach ? `${file}: ${target} ${breach}` : [];
  });
});
const found = [...breaches, ...circles()];
console.log(found.length > 0 ? found.join("\n") : `The layers hold in ${files.length} files.`);
process.exitCode = found.length > 0 ? 1 : 0;
