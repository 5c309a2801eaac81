import { lookUpTools } from "../../loader/index.js";
import { callSchema, type OfferedFunction } from "./functions.js";

/** Adds the function that a shortened schema tells its reader to call. It knows only the offered operations. */
export function withLookUp(offered: readonly OfferedFunction[]): readonly OfferedFunction[] {
  const operations = new Map(offered.flatMap(({ name, tool }) => (tool.kind === "operation" ? [[name, tool]] : [])));
  const added = lookUpTools(operations).map((tool) => {
    const { name, description } = tool;
    return { name, description, parameters: callSchema(tool), tool };
  });
  return [...offered, ...added];
}
