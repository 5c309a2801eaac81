import { type JsonObject, stringifyJson } from "../base/index.js";
import { checkArguments, type RunRequest, type Runtime } from "../runtime/index.js";
import type { CatalogEntry } from "./catalog.js";
import type { Conversations } from "./conversations.js";
import { briefing, HAND_OFF_NOTE, noModelError } from "./hand-off.js";
import { type CallResult, toCallResult } from "./results.js";
import { withWidgetMeta } from "./widget-results.js";

/** Carries out one `tools/call`: as a turn of a chat, as a hand-off, or as a plain run. */
export async function invoke(
  { runtime, conversations }: { readonly runtime: Runtime; readonly conversations: Conversations },
  entry: CatalogEntry,
  given: JsonObject,
  { caller, signal, onEvent, journal }: Pick<RunRequest, "caller" | "signal" | "onEvent" | "journal">,
  peer?: RunRequest["peer"],
): Promise<CallResult> {
  const from = { caller, signal, onEvent, journal, peer };
  const { tool, prompt, definition } = entry;
  if (entry.isChat) return withWidgetMeta(await conversations.take(definition.name, { ...from, tool }, given), entry);
  const args = checkArguments(tool, given);
  const request = { ...from, tool, input: stringifyJson(args) };
  if (prompt?.runs === "never") throw noModelError(definition.name, prompt);
  if (prompt?.runs !== "hand-off") return withWidgetMeta(toCallResult(await runtime.run(request), entry), entry);
  const task = briefing(tool, prompt, await runtime.instructions(request), args);
  return { content: [{ type: "text", text: `${HAND_OFF_NOTE}\n\n${task}` }] };
}
