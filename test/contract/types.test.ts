// The built declarations against the frozen ones in recorded/, compared by shape alone.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, repoRoot } from "../support/files.js";
import { expectRecorded, readRecorded } from "./compare.js";

const { exports } = JSON.parse(readFileSync(join(repoRoot, "package.json"), "utf8"));
const ENTRIES = [
  { name: "gptserve", built: exports["."].types, frozen: "gptserve.d.ts" },
  { name: "gptserve/widget", built: exports["./widget"].types, frozen: "widget.d.ts" },
];
/** Programs write values of these types, so they may gain nothing that is required. */
const WRITTEN = ["ServerOptions", "RunOptions", "Result", "WidgetMetadata", "Tools"];

// Assignability misses an optional key that is gone, and a method's parameter that is narrower. `Keeps` does not.
const KEEPS = `
type Some<Old, New, Depth extends unknown[]> = New extends unknown ? Member<Old, New, Depth> : never;
type Each<Old, New, Depth extends unknown[]> = Old extends unknown
  ? true extends Some<Old, New, Depth> ? true : false : never;
type Keeps<Old, New, Depth extends unknown[] = []> = Depth["length"] extends 7 ? true
  : (<T>() => T extends Old ? 1 : 2) extends <T>() => T extends New ? 1 : 2 ? true
  : unknown extends Old ? true : unknown extends New ? false
  : false extends Each<Old, New, [...Depth, 0]> ? false : true;
type Keys<Old, New, Names extends keyof Old, Depth extends unknown[]> = false extends
  (Names extends keyof New ? Keeps<Old[Names], New[Names], Depth> : false) ? false : true;
type Member<Old, New, Depth extends unknown[]> = Old extends (...args: infer A) => infer R
  ? New extends (...args: infer B) => infer S
    ? Keeps<A, B, Depth> | Keeps<R, S, Depth> | Keys<Old, New, keyof Old, Depth> extends true ? true : false : false
  : Old extends readonly unknown[] ? New extends readonly unknown[]
    ? number extends Old["length"] ? Keeps<Old[number], New[number], Depth>
      : Keys<Old, New, keyof Old & \`\${number}\`, Depth> : false
  : Old extends Promise<infer A> ? New extends Promise<infer B> ? Keeps<A, B, Depth> : false
  : Old extends object ? Keys<Old, New, keyof Old, Depth>
  : Old extends New ? true : false;
`.replaceAll("\n", " ");

test("each exported value and type keeps its shape", () => {
  const lines = [{ of: "", code: KEEPS }];
  for (const [index, { name, built, frozen }] of ENTRIES.entries()) {
    const [was, is] = [`Was${index}`, `Is${index}`];
    const path = join(import.meta.dirname, "recorded", frozen);
    const from = (file: string) => JSON.stringify(file.replace(/\.d\.ts$/, ".js"));
    lines.push({
      of: "",
      code: `import * as ${was} from ${from(path)}; import * as ${is} from ${from(join(repoRoot, built))};`,
    });
    const declared = /^export (?:declare )?(function|const|class|type|interface) (\w+)(<\w+>)?/gm;
    for (const [, kind, id, parameter] of readFileSync(path, "utf8").matchAll(declared)) {
      const isType = kind === "type" || kind === "interface";
      const [before, now] = [was, is].map((side) =>
        isType ? `${side}.${id}${parameter ? "<{ a: 1 }>" : ""}` : `typeof ${side}.${id}`,
      );
      const checks = [`true satisfies Keeps<${before}, ${now}>;`];
      if (!isType) checks.push(`${is}.${id} satisfies ${before};`);
      if (WRITTEN.includes(id)) checks.push(`((value: ${before}) => value satisfies ${now});`);
      lines.push({ of: `${name} ${id}`, code: checks.join(" ") });
    }
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: "nodenext",
    types: ["node"],
    typeRoots: [join(repoRoot, "node_modules/@types")],
  };
  const cwd = folder({
    "check.mts": lines.map(({ code }) => code).join("\n"),
    "tsconfig.json": JSON.stringify({ compilerOptions }),
  });
  const { stdout, status } = spawnSync(join(repoRoot, "node_modules/.bin/tsc"), ["--pretty", "false"], { cwd });
  const found: Record<string, string> = Object.fromEntries(lines.map(({ of }) => [of, "kept"]));
  const errors = [...String(stdout).matchAll(/^check\.mts\((\d+),/gm)];
  for (const [, line] of errors) found[lines[Number(line) - 1].of] = "changed";
  if (errors.length > 0) console.log(String(stdout));
  expect(status === 0 || errors.length > 0, String(stdout)).toBe(true);
  const { "": preamble, ...shapes } = found;
  expect(preamble).toBe("kept");
  expectRecorded("types", shapes);
  const { names } = readRecorded("release-names");
  for (const { name } of ENTRIES)
    for (const id of names[name].split(" ")) expect(Object.keys(shapes)).toContain(`${name} ${id}`);
});
