import { formatBytes, isObject, type Limits, shorten, stringifyJson, tryParseJson } from "../../base/index.js";
import type { Operation } from "../../openapi/index.js";
import type { ToolResult } from "../types.js";
import { describeCut, firstBytes, JsonCutter } from "./cut-json.js";
import { isPagingName } from "./page-links.js";

const NOTE_KEY = "gptserve_truncated";
const MAX_CUTS_NAMED = 5;

/** A reply as a model may get it: within `maxReplyBytes`, and saying what is missing. `link` is its Link header. */
export function withinBudget(
  text: string,
  operation: Pick<Operation, "parameters">,
  limits: Limits,
  link = "",
): ToolResult {
  const budget = limits.maxReplyBytes;
  const size = Buffer.byteLength(text);
  if (size <= budget) return { text };
  const advice = pagingAdvice(operation, link);
  const note = (missing: string): string => `This reply of ${formatBytes(size)} was cut: ${missing}. ${advice}`;
  const ending = `\n\n[${note("its end is missing")}]`;
  const cut = cutJson(text, budget, note) ?? firstBytes(text, budget - Buffer.byteLength(ending)) + ending;
  return { text: cut, whole: text };
}

/** Undefined for what is not JSON, or is nested too deeply to walk. */
function cutJson(text: string, budget: number, note: (missing: string) => string): string | undefined {
  const json = tryParseJson(text);
  if (json === undefined) return undefined;
  try {
    // The note's size is known only after cutting, so the room is corrected by what the last try was over.
    for (let room = budget, tries = 1; ; tries++) {
      const cutter = new JsonCutter();
      const kept = cutter.fit(json, room);
      const { cuts } = cutter;
      const more = cuts.length > MAX_CUTS_NAMED ? [`${cuts.length - MAX_CUTS_NAMED} more parts are cut`] : [];
      const missing = [...cuts.slice(0, MAX_CUTS_NAMED).map(describeCut), ...more].join("; ");
      const fields = isObject(kept) ? kept : { [Array.isArray(kept) ? "items" : "value"]: kept };
      const cut = stringifyJson(missing ? { ...fields, [NOTE_KEY]: note(missing) } : kept);
      const over = Buffer.byteLength(cut) - budget;
      if (over <= 0 || room === 0) return cut;
      room = Math.max(room - over - 4 ** (tries + 1), 0);
    }
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** Only paging values are taken from the link, as the rest of it may repeat a secret. */
function pagingAdvice({ parameters }: Pick<Operation, "parameters">, link: string): string {
  const paging = parameters.filter(({ name, place }) => place === "query" && isPagingName(name));
  if (paging.length === 0) return "This operation has no known paging arguments: narrow the request to see the rest.";
  const nextLink = link.split("<").find((part) => /;\s*rel="?next\b/i.test(part));
  const query = new URLSearchParams(/\?([^>#]*)/.exec(nextLink ?? "")?.[1]);
  const next = paging.filter(({ name }) => query.has(name)).map(({ key, name }) => `${key}=${query.get(name)}`);
  const after = next.length > 0 ? ` The page after this whole reply is at ${shorten(next.join(", "), 500)}.` : "";
  return `To see the rest, ask for smaller pages with: ${paging.map(({ key }) => key).join(", ")}.${after}`;
}
