import type { ToolResult } from "gptserve/widget";
import { callOf } from "../data/calls.js";
import { titleOf } from "../data/records.js";
import { failed, type Reply, type Source, screenIn } from "../data/source.js";
import { type Fields, fieldsOf, keyOf, valueAt } from "../data/values.js";
import { editedPlaceOf, outcomeOf } from "./outcome.js";
import { HOME, listPlaceOf, type Place, placeOf, readPlace } from "./places.js";
import type { News } from "./session.js";

/** The first screen. */
export interface Opening {
  /** Tells this call's saved place from that of another widget in the same chat. */
  readonly key: string;
  readonly place: Place;
  readonly news?: News;
}

interface OpeningCall {
  readonly tool?: string;
  readonly input?: Fields;
  readonly result: ToolResult;
}

/** A short hash, since a call's arguments may be large or private. */
function hashOf(text: string): string {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash.toString(36);
}

/** Turns the model's call into a place. `isStale`: the user has changed something since, so its result is not used. */
export async function openingOf(
  source: Source,
  opened: OpeningCall,
  isStale: (key: string) => boolean,
): Promise<Opening> {
  const { input = {}, result } = opened;
  const given = screenIn(result);
  if (given?.kind === "home" || valueAt(result.output, ["screen", "kind"]) === "home")
    return { key: "home", place: HOME };
  const isExecutor = given ? !!given.self.via : /^gptserve_(read|write)_operation$/.test(opened.tool ?? "");
  const operation = (isExecutor || !opened.tool) && typeof input.operation === "string" ? input.operation : undefined;
  const tool = given?.self.tool ?? operation ?? opened.tool;
  const reply: Reply = tool ? await source.replyOf(tool, result) : { result };
  const { screen } = reply;
  const args = screen?.self.via ? (fieldsOf(input.arguments) ?? {}) : input;
  const call = callOf(screen?.self ?? { tool: "" }, args);
  const key = hashOf(keyOf(call));

  if (screen?.kind === "outcome") {
    const scope = { arguments: args };
    const alone = { kind: "result", title: screen.title } as const;
    if (result.status === "error") {
      const place = placeOf(screen.open, scope) ?? editedPlaceOf(screen, call) ?? listPlaceOf(screen, scope) ?? alone;
      // Whatever keeps this call from the API would do the same to a read.
      return { key, place: result.reply ? place : alone, news: { failed: result, action: screen.self.label } };
    }
    const { open, list, title, extra } = outcomeOf(call, result, screen);
    // A delete's reply is mostly empty, but a lone argument is the record's id.
    const [id, ...others] = screen.effect === "delete" ? Object.values(args) : [];
    const subject = title ?? (others.length === 0 ? titleOf({ id }, screen) : undefined);
    const news = { effect: screen.effect, action: screen.self.label, subject, extra };
    return { key, place: open ?? editedPlaceOf(screen, call) ?? list ?? alone, news };
  }
  // A model that asked for a few fields may have left out the id, without which no row opens.
  const isPartial = screen?.self.via !== undefined && screen.self.readOnly && input.fields !== undefined;
  if (!screen || screen.modelOnly) source.pin(call, reply);
  else if (!isStale(key) && !isPartial) source.keep(call, Promise.resolve(reply));
  const title = screen?.title ?? String(result.metadata?.["gptserve/title"] ?? "");
  return { key, place: screen ? readPlace({ target: screen.self, call }, title) : { kind: "read", call, title } };
}

/** Where a deep link such as `/get_ticket?args={"id":7}` leads. Anyone can write one, so it may only read. */
export async function followLink(source: Source, link: string): Promise<Omit<Opening, "key">> {
  const refused = { place: HOME, news: { failed: failed("This link leads to no screen of this app.") } };
  const { tool, args } = parseLink(link) ?? {};
  if (tool === "") return { place: HOME };
  if (!tool || !args) return refused;
  const described = await source.describe(tool);
  if (described.failed) return refused;
  const { self, kind, title, modelOnly } = described.screen;
  if (!self.readOnly || kind === "outcome" || modelOnly) return refused;
  return { place: readPlace({ target: self, call: callOf(self, args) }, title) };
}

function parseLink(link: string): { tool: string; args: Fields | undefined } | undefined {
  try {
    const { pathname, searchParams } = new URL(link, "https://app.invalid");
    return {
      tool: decodeURIComponent(pathname.slice(1)),
      args: fieldsOf(JSON.parse(searchParams.get("args") ?? "{}")),
    };
  } catch {
    return undefined;
  }
}
