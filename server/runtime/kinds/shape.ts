import type { Tool } from "../../loader/index.js";

// These are not in a kind's record, because the runners that the records name need them.

/** Without one, a tool only shares other tools, and is passed over where it is listed. */
export const hasBody = (tool: Tool): boolean => tool.kind !== "bundle";

/** Whether its input may be plain words, whatever parameters it declares. */
export const takesWords = (tool: Tool): boolean => tool.kind === "prompt";
