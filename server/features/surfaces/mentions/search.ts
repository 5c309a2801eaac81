import {
  codeOf,
  GptserveError,
  type JsonObject,
  messageOf,
  shorten,
  tryParseJson,
  untilAborted,
} from "../../../base/index.js";
import type { App } from "../../../core/index.js";
import { ApiRefusal, bodyOf, type Caller } from "../../../runtime/index.js";
import type { Settings } from "../../settings.js";
import { bind, keyOf, rowsIn, rowWith, textAt, titleOf, withValue } from "./rows.js";
import { read, type Source, sourcesFor } from "./sources.js";
import { type RecordAddress, uriOf } from "./uris.js";

const MAX_SOURCES = 6;
const MAX_ITEMS = 20;
const MAX_QUERY = 200;
const WAIT_SECONDS = 4;

/** Links to the records that fit what the user has typed so far. */
export async function findMentions(
  app: App<Settings>,
  typed: string,
  caller: Caller,
  signal: AbortSignal,
): Promise<JsonObject[]> {
  const query = [...typed.trim()].slice(0, MAX_QUERY).join("");
  const sources = (await sourcesFor(app, caller))
    .filter(({ list }) => query || !list.search?.required)
    .slice(0, MAX_SOURCES);
  const deadline = AbortSignal.timeout(WAIT_SECONDS * 1000);
  const inTime = AbortSignal.any([signal, deadline]);
  const failures: unknown[] = [];
  const lists = await Promise.all(
    sources.map((source) =>
      untilAborted(linksFrom(app, source, query, caller, inTime), inTime).catch((error: unknown) => {
        // Hosts cancel a search at the next key press.
        signal.throwIfAborted();
        // Half a word is too short for some tools, which is no failure.
        if (codeOf(error) === "invalid" && !(error instanceof ApiRefusal)) return [];
        const cause = deadline.aborted
          ? new GptserveError("failed", `the search took over ${WAIT_SECONDS} seconds`)
          : error;
        app.log.warn(
          `mentions leave out ${source.list.self.tool}: ${shorten(messageOf(cause).split("\n")[0] ?? "", 300)}`,
        );
        failures.push(cause);
        return [];
      }),
    ),
  );
  if (failures.length > 0 && failures.length === sources.length) throw failures[0];
  const inTurn = Array.from({ length: MAX_ITEMS }, (_, rank) => lists.flatMap((links) => links.slice(rank, rank + 1)));
  return [...new Map(inTurn.flat().map((link) => [link.uri, link])).values()].slice(0, MAX_ITEMS);
}

async function linksFrom(
  app: App,
  source: Source,
  query: string,
  caller: Caller,
  signal: AbortSignal,
): Promise<JsonObject[]> {
  const { picker, search, list } = source;
  const label = list.noun?.replace(/^./u, (letter) => letter.toUpperCase()) ?? list.title;
  const args = query ? withValue({}, search, query) : {};
  const body = tryParseJson(bodyOf(await read(app, picker.target, args, caller, signal)));
  const rows = rowsIn(body, picker.rows);

  function addressOf(record: JsonObject): RecordAddress | undefined {
    const bound = list.open?.readOnly && bind(list.open, record, args);
    if (list.open && bound) return { tool: list.open.tool, args: bound };
    const row = keyOf(record, picker.value);
    return row && rowWith(row, rows, picker.value) ? { tool: picker.target.tool, args, row } : undefined;
  }

  return rows.slice(0, MAX_ITEMS).flatMap((record) => {
    const [id, address] = [textAt(record, picker.value), addressOf(record)];
    const name = titleOf(record, picker.label ?? list.titleField, list.hidden) ?? id;
    if (!name || !address) return [];
    // Two records may have one name.
    const description = id && id !== name ? `${label} · ${shorten(id, 40)}` : label;
    return [{ type: "resource_link", uri: uriOf(address), name: shorten(name.replace(/\s+/g, " "), 120), description }];
  });
}
