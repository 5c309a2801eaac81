import { type JsonObject, listOf, objectOf } from "../../base/index.js";
import { textOf } from "../values.js";

/** Gives an operation's tags, then those above them: from 3.2 on, a tag can have a `parent`. */
export type TagReader = (definition: JsonObject) => string[];

export function tagReader(root: JsonObject): TagReader {
  const declared = listOf(root.tags).map(objectOf);
  const parents = new Map(declared.map(({ name, parent }) => [textOf(name), textOf(parent)]));
  return (definition) => {
    const tags = new Set(listOf(definition.tags).map(textOf));
    for (const tag of tags) tags.add(parents.get(tag) || tag);
    return [...tags];
  };
}
