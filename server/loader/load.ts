import { realpath } from "node:fs/promises";
import { resolve } from "node:path";
import { codeOf, DEFAULT_LIMITS, displayPath, GptserveError, type Problem, toProblem } from "../base/index.js";
import { candidatesIn, entryKind, fileAt, readText } from "./files.js";
import { link } from "./link.js";
import type { LoadOptions, Source } from "./options.js";
import { isRemote, isUrl } from "./remote/address.js";
import { salvagedUnit } from "./salvage.js";
import type { Program, Unit } from "./tool.js";
import { Units } from "./units.js";

/** Loads all that the sources hold and refer to. What fails is among the problems, and the rest is kept. */
export async function loadSources(sources: readonly Source[], options: LoadOptions): Promise<Program> {
  const units = new Units(options);
  const problems: Problem[] = [];
  const failures = new Set<unknown>();
  const roots: Unit[] = [];
  const unparsed: Unit[] = [];
  const report = (path: string, error: unknown): void =>
    void problems.push(toProblem(error, { file: displayPath(path) }));
  const paths = await Promise.all(
    sources.map((source) =>
      locate(source, units).catch((error: unknown) => void report(source.source.split("?")[0] ?? "", error)),
    ),
  );
  const kinds = await Promise.all(paths.map((path) => entryKind(path ?? "")));
  const files = await Promise.all(
    paths.map((path, index) => (!path ? [] : kinds[index] === "folder" ? candidatesIn(path, report) : [path])),
  );
  await units.overlays.survey(
    [
      ...sources.flatMap((source, index) =>
        kinds[index] === "folder" ? [] : (files[index] ?? []).map((file) => [file, source] as const),
      ),
      ...files.flatMap((found, index) => (kinds[index] === "folder" ? found.map((file) => [file, {}] as const) : [])),
    ],
    sources,
  );
  for (const [index, source] of sources.entries()) {
    for (const file of files[index] ?? []) {
      if (kinds[index] !== "folder" || !units.sources.has(file)) units.sources.set(file, source);
    }
  }
  // A file's own options win over those of a folder that also holds it, so files are read first.
  const named = sources.map((source, index) =>
    kinds[index] === "folder" || !paths[index] ? undefined : Promise.allSettled([units.get(paths[index], source)]),
  );
  await Promise.all(named);
  for (const [index, source] of sources.entries()) {
    const isFolder = kinds[index] === "folder";
    for (const file of files[index] ?? []) {
      if (isFolder && units.overlays.isListed(file)) continue;
      try {
        const unit = await units.get(file, source);
        if (unit.format !== "text") roots.push(unit);
        else if (!isFolder) throw notASource(file);
      } catch (error) {
        // An overlay and its document share one failure.
        if (failures.has(error)) continue;
        failures.add(error);
        // A folder may hold data files that we cannot read; they were never meant as sources.
        const mayBeData =
          isFolder && !/\.gpt$/i.test(file) && (codeOf(error) === "limit" || units.overlays.lacksExtends(file));
        const problem = toProblem(error, { file: displayPath(file) });
        problems.push(mayBeData ? { ...problem, severity: "warning" } : problem);
        const read =
          /\.gpt$/i.test(file) &&
          (await readText(file, "maxGptBytes", options.limits ?? DEFAULT_LIMITS).catch(() => undefined));
        if (read) unparsed.push(salvagedUnit(file, read.text, problem));
      }
    }
  }
  const linkAll = (all: readonly Unit[]): Promise<Program> =>
    link(
      all.map((unit) => ({ unit, tools: unit.tools })),
      units,
    );
  const { tools, broken = [], problems: ofLinks } = await linkAll(roots);
  return {
    tools,
    broken: [...broken, ...((await linkAll(unparsed)).broken ?? [])],
    problems: [...problems, ...ofLinks, ...(await units.remotes.pin())],
  };
}

/** A repository's folder means its default file if it has one, so that its examples and tests are not served. */
async function locate(options: Source, units: Units): Promise<string> {
  const { source } = options;
  if (!isRemote(source)) return realpath(source).catch(() => resolve(source));
  const found = await units.remotes.locate(source, "", options);
  if (found && isUrl(found)) return found;
  if (found && (await entryKind(found))) return (await fileAt(found)) ?? found;
  throw new GptserveError("not_found", "there is no such file", {
    fix: "Check the address: it must lead to the file itself, not to a web page.",
  });
}

function notASource(path: string): GptserveError {
  return new GptserveError("invalid", "this is neither a .gpt file nor an OpenAPI document", {
    at: { file: displayPath(path), line: 1 },
    fix: 'An OpenAPI document has an "openapi" or "swagger" key at its root, and an Arazzo file an "arazzo" key.',
  });
}
