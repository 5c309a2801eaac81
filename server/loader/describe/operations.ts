import { GptserveError, nearest, shorten } from "../../base/index.js";
import type { ToolOf } from "../tool.js";

/** Operations by the name that each would have as a tool. */
export type Operations = ReadonlyMap<string, ToolOf<"operation">>;

export function findOperation(operations: Operations, name: string, advice = ""): [string, ToolOf<"operation">] {
  const tool = operations.get(name);
  if (tool) return [name, tool];
  // Models know some APIs' own ids by heart.
  const [byId, rival] = [...operations].filter(([, candidate]) => candidate.name === name);
  if (byId && !rival) return byId;
  const fix = `The nearest name is "${nearest(name, operations.keys())}"${advice && `; ${advice}`}.`;
  throw new GptserveError("not_found", `there is no operation "${shorten(name, 128)}"`, { fix });
}
