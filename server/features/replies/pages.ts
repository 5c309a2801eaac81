import {
  GptserveError,
  isObject,
  type JsonObject,
  parseJson,
  shorten,
  stringifyJson,
  unmatchedFields,
} from "../../base/index.js";
import type { Output } from "../../loader/index.js";
import { type Caller, pathText } from "../../runtime/index.js";
import type { Audience, KeptReplies } from "./kept-replies.js";
import { MORE_KEY, RESULT_TOOL } from "./names.js";
import { hasFields, projectionOf } from "./project.js";
import { bytesOf, type Part, roomIn } from "./split.js";

export interface PageRequest {
  readonly id: string;
  readonly offset: number;
  readonly fields: readonly string[];
  readonly caller: Caller;
  readonly audience: Audience;
  readonly budget: number;
}

interface Page {
  readonly items: unknown[];
  /** The offset after them. */
  end: number;
  bytes: number;
  /** Where the items are from. */
  place?: Pick<Part, "path" | "unit" | "from" | "total">;
  hasCutItem?: boolean;
  /** The items, before `fields` applied. */
  readonly wholes: unknown[];
}

const gone = (): GptserveError =>
  new GptserveError("not_found", "there is no such reply: its id is wrong, or it is no longer kept", {
    fix: "Make the call that gave it again, if that changes nothing.",
  });

/** The items from `offset` on that fit a page. The API's own way on comes only after the last. */
export async function readPage(kept: KeptReplies, request: PageRequest): Promise<Output> {
  const { id, offset, fields, caller, audience, budget } = request;
  const head = await kept.head(id, caller, audience);
  if (!head) throw gone();
  if (head.type === "file") throw new GptserveError("invalid", "this is a file", { fix: "Read its resource link." });
  if (offset > head.count) throw new GptserveError("invalid", `"offset" can be at most ${head.count} for this reply`);
  const page = await fill(kept, request, head.count);
  const { items, place } = page;
  const cursorsFit = items.length === 0 || page.bytes + Buffer.byteLength(head.cursors ?? "") <= roomIn(budget);
  const isLast = page.end === head.count && cursorsFit;
  const notes = [
    page.hasCutItem && "An item is cut, and its rest comes later under its own path.",
    fields.length > 0 && unmatched(page, fields),
    !isLast && `Call ${RESULT_TOOL} with ${MORE_KEY} for what follows.`,
    isLast && "This ends the reply. If the API has a next page, ask for it now.",
  ];
  const text = stringifyJson({
    items,
    ...(isLast ? cursorsOf(head.cursors) : { [MORE_KEY]: { id, offset: page.end } }),
    gptserve_part: place && { ...place, path: pathText(place.path) },
    gptserve_note: notes.filter(Boolean).join(" "),
  });
  const useful = isLast ? head.headers : undefined;
  return useful ? { text, reply: { status: 200, headers: {}, useful } } : { text };
}

/** A page holds items of one place only, so that they can be told apart. */
async function fill(
  kept: KeptReplies,
  { id, offset, fields, caller, budget }: PageRequest,
  count: number,
): Promise<Page> {
  const page: Page = { items: [], wholes: [], end: offset, bytes: 0 };
  while (page.end < count) {
    const piece = await kept.piece(id, caller, page.end);
    if (piece === undefined) throw gone();
    const part = parseJson(piece) as Part;
    const { path, unit, total } = part;
    const project = projectionOf(part, fields);
    for (const whole of part.items.slice(page.end - part.offset)) {
      const item = project?.(whole);
      if (item !== undefined) {
        const bytes = bytesOf(item) + 1;
        const { place } = page;
        const isElsewhere = place && place.path !== path && (place.unit !== unit || !isSame(place.path, path));
        if (place && (isElsewhere || page.bytes + bytes > roomIn(budget))) return page;
        page.place ??= { path, unit, from: part.from + page.end - part.offset, total };
        page.wholes.push(whole);
        page.hasCutItem ||= part.hasCutItem && fields.length === 0;
        page.items.push(item);
        page.bytes += bytes;
      }
      page.end++;
    }
  }
  return page;
}

const isSame = (a: Part["path"], b: Part["path"]): boolean =>
  a.length === b.length && a.every((step, index) => step === b[index]);

function unmatched({ items, wholes, place }: Page, fields: readonly string[]): string | false | undefined {
  const [sample] = wholes;
  if (!isObject(sample)) return false;
  if (items.some(hasFields)) {
    // Other parts, and names that start at the reply's root, are not of these rows.
    const isRows = place?.unit === "items" && place.path.every((step) => typeof step === "string");
    const ofRows = fields.filter((field) => /^[^$[]+$/.test(field) && field.split(".")[0] !== place?.path[0]);
    return isRows && shorten(unmatchedFields(wholes, ofRows) ?? "", 200);
  }
  return `No item has those fields. The first has: ${shorten(Object.keys(sample).join(", "), 150)}.`;
}

/** In their places in the reply, unless that is where the page has its own items. */
function cursorsOf(json = "{}"): JsonObject {
  const { items, ...others } = parseJson(json) as JsonObject;
  return { ...others, "$.items": items };
}
