// A large reply as one numbered sequence of items: its main list first, so that an offset there is a row's index,
// and then whatever else did not fit. The sequence is stored in parts, so a page never reads the whole reply.
import { type JsonObject, stringifyJson, tryParseJson } from "../../base/index.js";
import { type Cut, describeCut, JsonCutter, type JsonPath, startOfString } from "../../runtime/index.js";
import { findCursors } from "./cursors.js";

/** With more long fields than this, an object is read a field at a time, and not as many loose ends. */
const MAX_CUT_FIELDS = 8;
/** For a page's own fields and words. */
const PAGE_OVERHEAD = 600;
const LEAST_ROOM = 200;

/** Items in a row from one place in the reply. */
export interface Part {
  /** Of its first item, in the whole sequence. */
  readonly offset: number;
  readonly path: JsonPath;
  /** An item is a list's item, an object's field as `{name: value}`, a piece of a string, or all that was first shown. */
  readonly unit: Cut["unit"] | "start";
  /** How many of the `total` units at `path` come before it. */
  readonly from: number;
  readonly total: number;
  readonly items: readonly unknown[];
  /** Some item is itself cut, and its rest is in a later part. */
  readonly hasCutItem?: true;
}

export interface SplitReply {
  readonly isJson: boolean;
  /** What a model gets first. */
  readonly shown: unknown;
  /** In words, what `shown` lacks. */
  readonly missing: readonly string[];
  /** The first item that `shown` lacks. */
  readonly offset: number;
  readonly count: number;
  readonly parts: readonly Part[];
  readonly cursors?: JsonObject;
}

export const bytesOf = (value: unknown): number => Buffer.byteLength(stringifyJson(value));

/** How much of a page is for items. */
export const roomIn = (budget: number): number => Math.max(budget - PAGE_OVERHEAD, LEAST_ROOM);

/** Undefined for JSON that fits once its spacing is gone. */
export function splitReply(text: string, budget: number): SplitReply | undefined {
  const json = tryParseJson(text);
  try {
    if (json !== undefined) return bytesOf(json) <= budget ? undefined : splitJson(json, roomIn(budget));
  } catch (error) {
    // Nested too deeply to walk.
    if (!(error instanceof RangeError)) throw error;
  }
  const sequence = new Sequence(roomIn(budget));
  sequence.addText([], text, 0);
  const { parts, count } = sequence;
  const shown = String(parts[0]?.items[0]);
  const missing = [`it has the first ${shown.length} of ${text.length} characters`];
  return { isJson: false, shown, missing, offset: 1, count, parts };
}

function splitJson(json: unknown, room: number): SplitReply {
  const sequence = new Sequence(room);
  const { cutter } = sequence;
  const shown = cutter.fit(json, room);
  const main = mainList(cutter.cuts);
  if (main) cutter.cuts.unshift(...cutter.cuts.splice(cutter.cuts.indexOf(main), 1));
  const missing = cutter.cuts.map(describeCut);
  if (main) {
    cutter.cuts.shift();
    sequence.addItems({ ...main, kept: 0, rest: [...main.start, ...main.rest] }, main.kept);
  } else sequence.add({ path: [], unit: "start", from: 0, total: 1, items: [shown] });
  // Items that are too large add cuts of their own meanwhile.
  for (const cut of cutter.cuts) {
    if (cut.unit === "characters") sequence.addText(cut.path, cut.text, cut.kept);
    else sequence.addItems(cut);
  }
  const { parts, count } = sequence;
  return { isJson: true, shown, missing, offset: main ? main.kept : 1, count, parts, cursors: findCursors(json) };
}

type ItemsCut = Exclude<Cut, { unit: "characters" }>;

/** The largest of the cut lists that lie in no list's item. */
function mainList(cuts: readonly Cut[]): ItemsCut | undefined {
  const lists = cuts.filter(
    (cut): cut is ItemsCut => cut.unit === "items" && cut.path.every((step) => typeof step === "string"),
  );
  return lists.sort((a, b) => b.bytes - a.bytes)[0];
}

class Sequence {
  readonly parts: Part[] = [];
  readonly cutter = new JsonCutter(MAX_CUT_FIELDS);
  count = 0;
  readonly #room: number;

  constructor(room: number) {
    this.#room = room;
  }

  add(part: Omit<Part, "offset">): void {
    this.parts.push({ ...part, offset: this.count });
    this.count += part.items.length;
  }

  addText(path: JsonPath, text: string, start: number): void {
    for (let from = start; from < text.length; ) {
      let piece = startOfString(text.slice(from, from + this.#room), this.#room);
      // A row of CSV or a line of a log is better read in one piece.
      const lineEnd = piece.lastIndexOf("\n") + 1;
      if (from + piece.length < text.length && lineEnd > piece.length / 2) piece = piece.slice(0, lineEnd);
      this.add({ path, unit: "characters", from, total: text.length, items: [piece] });
      from += piece.length;
    }
  }

  /** The first `fitted` items were shown, and stay as they were then. */
  addItems({ path, unit, kept, total, rest }: ItemsCut, fitted = 0): void {
    let items: unknown[] = [];
    let [from, used] = [kept, 0];
    let hasCutItem: true | undefined;
    const flush = (): void => {
      this.add({ path, unit, from, total, items, hasCutItem });
      [from, used, items, hasCutItem] = [from + items.length, 0, [], undefined];
    };
    for (const [index, whole] of rest.entries()) {
      let [item, size] = [whole, bytesOf(whole) + 1];
      const isCut = size > this.#room && index >= fitted;
      if (isCut) {
        item = unit === "items" ? this.#fit(whole, [...path, kept + index]) : this.#fitField(whole as JsonObject, path);
        size = bytesOf(item) + 1;
      }
      if (items.length > 0 && used + size > this.#room) flush();
      items.push(item);
      used += size;
      if (isCut) hasCutItem = true;
    }
    flush();
  }

  #fit(value: unknown, path: JsonPath, taken = 0): unknown {
    return this.cutter.fit(value, Math.max(this.#room - 1 - taken, LEAST_ROOM / 2), path);
  }

  #fitField(field: JsonObject, path: JsonPath): JsonObject {
    return Object.fromEntries(
      Object.entries(field).map(([key, value]) => [key, this.#fit(value, [...path, key], bytesOf(key) + 3)]),
    );
  }
}
