import { displayPath, type Problem } from "../base/index.js";
import { fieldOf, isReferenceField, splitList } from "../language/index.js";
import { plainTool } from "./gpt-unit.js";
import type { Unit, Unlinked } from "./tool.js";

/**
 * What can be told of a `.gpt` file that does not parse, as one broken tool with all of its references. A typo in the
 * file that names a credential provider must not turn that provider into an ordinary tool.
 */
export function salvagedUnit(location: string, text: string, failure: Problem): Unit {
  const directives = [...text.matchAll(/^([ A-Za-z]+):(.*)$/gm)].map(([, key = "", value = ""]) => ({
    field: fieldOf(key),
    value: value.trim(),
  }));
  const references: Unlinked["references"] = directives.flatMap(({ field, value }) => {
    if (!field || !isReferenceField(field) || field === "globalTools") return [];
    return splitList(value).map((entry) => ({ field, text: entry, at: { file: displayPath(location) } }));
  });
  const isProvider = directives.some(({ field, value }) => field === "type" && /^credential$/i.test(value));
  const tool = { ...plainTool(location, ""), settings: isProvider ? { type: "credential" } : {} };
  return { location, format: "gpt", tools: [{ tool, references, failure }], problems: [] };
}
