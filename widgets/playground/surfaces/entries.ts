import { fieldsOf } from "../../kit/host/result.js";
import type { Tool } from "../types.js";

/** A place of the host's that the app appears in. */
export interface Surface {
  readonly key: string;
  readonly type: "global" | "thread" | "file" | "mentions";
  readonly tool: Tool;
  readonly extensions: readonly string[];
}

const ENTRY_TYPES = ["global", "thread", "file"] as const;

/** Read from the tools' definitions, as ChatGPT reads them. */
export function surfacesOf(tools: readonly Tool[]): Surface[] {
  return tools.flatMap((tool): Surface[] => {
    const surface = (type: Surface["type"], extensions: unknown = []): Surface => ({
      key: `${type} ${tool.name}`,
      type,
      tool,
      extensions: [extensions].flat().map(String),
    });
    if (fieldsOf(tool._meta?.["openai/extensions"])?.["mentions/search"]) return [surface("mentions")];
    const declared = [fieldsOf(tool._meta?.["openai/ui"])?.entrypoints].flat().map(fieldsOf);
    return declared.flatMap((entry) =>
      ENTRY_TYPES.filter((type) => type === entry?.type).map((type) => surface(type, entry?.extensions)),
    );
  });
}
