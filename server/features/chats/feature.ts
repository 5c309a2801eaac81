import { type App, lacksModel, type Parts, type ServedTool } from "../../core/index.js";
import { linksFor, type Tool } from "../../loader/index.js";
import { kindOf } from "../../runtime/index.js";
import type { Settings } from "../settings.js";
import { Conversations, conversationSchema } from "./conversations.js";

export function setup(app: App<Settings>): Parts {
  const conversations = new Conversations(app.runtime, app.store, app.settings);
  return {
    catalog({ program, entries }) {
      const chats = toolsThatChat(program.tools);
      for (const entry of entries.values()) {
        if (!chats.has(entry.tool) || lacksModel(app, entry.tool)) continue;
        const definition = {
          ...entry.definition,
          inputSchema: conversationSchema(entry.tool),
          outputSchema: undefined,
        };
        Object.assign(entry, { yields: "turn", definition, outputSchema: undefined } satisfies Partial<ServedTool>);
      }
    },
    around({ tool, definition, yields }) {
      if (yields !== "turn") return undefined;
      return ({ args, request: _request, ...turn }) => conversations.take(definition.name, { ...turn, tool }, args);
    },
  };
}

/** The chat tools, and all from which a call can lead to one. */
function toolsThatChat(tools: readonly Tool[]): Set<Tool> {
  const found = new Set(tools.filter((tool) => tool.settings.chat));
  if (found.size === 0) return found;
  const callers = new Map<Tool, Tool[]>(tools.map((tool) => [tool, []]));
  for (const caller of tools.filter((tool) => kindOf(tool).passesChatOn)) {
    for (const { tool } of [...linksFor(caller, "tool"), ...linksFor(caller, "agent")]) callers.get(tool)?.push(caller);
  }
  for (const tool of found) for (const caller of callers.get(tool) ?? []) found.add(caller);
  return found;
}
