import { isObject, type JsonObject, shorten, stringifyJson } from "../../base/index.js";

/** With less room each than this, an object's fields are dropped instead of all being cut to stubs. */
const LEAST_SHARE = 64;

interface Size {
  readonly bytes: number;
  /** The part of `bytes` that is items of lists. */
  readonly listed: number;
}

export type JsonPath = readonly (string | number)[];

/** What a string, a list or an object lost. It keeps the first `kept` of its `total` units. */
export type Cut = { readonly path: JsonPath; readonly kept: number; readonly total: number } & (
  | { readonly unit: "characters"; readonly text: string }
  | {
      readonly unit: "items" | "fields";
      /** Those kept, as they were kept, and the others. A field is `{name: value}`. */
      readonly start: readonly unknown[];
      readonly rest: readonly unknown[];
      /** Of all of them. */
      readonly bytes: number;
    }
);

export function pathText(path: JsonPath): string {
  return `$${path.map((step) => (typeof step === "number" ? `[${step}]` : `.${step}`)).join("")}`;
}

export function describeCut({ path, kept, total, unit }: Cut): string {
  return `${shorten(pathText(path), 60)} has the first ${kept} of ${total} ${unit}`;
}

const bytesOf = (value: unknown): number => Buffer.byteLength(stringifyJson(value));
const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);

/** The start of `text` that fits in `room` bytes, ending on a whole character. */
export function firstBytes(text: string, room: number): string {
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(Math.max(room, 0))).read);
}

/** The start of `text` that fits in `room` bytes as a JSON string. */
export function startOfString(text: string, room: number): string {
  let kept = firstBytes(text, room - 2);
  // An escape takes up to six bytes, so dropping a sixth of the excess never drops too much.
  for (let over = bytesOf(kept) - room; kept && over > 0; over = bytesOf(kept) - room) {
    kept = firstBytes(kept, Buffer.byteLength(kept) - Math.ceil(over / 6));
  }
  return kept;
}

/** The largest cap under which `needs` add up to at most `room`, so that only the largest lose anything. */
function fairShare(needs: readonly number[], room: number): number {
  let left = room;
  for (const [index, need] of [...needs].sort((a, b) => a - b).entries()) {
    const share = Math.floor(left / (needs.length - index));
    if (need > share) return share;
    left -= need;
  }
  return room;
}

/** Makes a JSON value smaller: lists lose their last items first, then long strings their ends. */
export class JsonCutter {
  /** What was left out, and where. */
  readonly cuts: Cut[] = [];
  readonly #sizes = new Map<unknown, Size>();
  readonly #maxCutFields: number;

  /** An object of which more than `maxCutFields` fields would be cut loses its last fields instead. */
  constructor(maxCutFields = Number.POSITIVE_INFINITY) {
    this.#maxCutFields = maxCutFields;
  }

  fit(value: unknown, room: number, path: JsonPath = []): unknown {
    if (this.#size(value).bytes <= room) return value;
    if (typeof value === "string") return this.#string(value, room, path);
    if (isObject(value)) return this.#object(value, room, path);
    if (!Array.isArray(value)) return value;
    const count = this.#countFitting(value, room, (item) => this.#size(item).bytes);
    const kept =
      count === 0 && room > LEAST_SHARE ? [this.fit(value[0], room - 2, [...path, 0])] : value.slice(0, count);
    this.#note(path, "items", kept, value.slice(kept.length), this.#size(value).bytes);
    return kept;
  }

  #string(text: string, room: number, path: JsonPath): string {
    const kept = startOfString(text, room - 3);
    if (kept === text) return text;
    this.cuts.push({ path, unit: "characters", kept: kept.length, total: text.length, text });
    return `${kept}…`;
  }

  #object(object: JsonObject, room: number, path: JsonPath): JsonObject {
    const entries = Object.entries(object);
    const sizes = entries.map(([, child]) => this.#size(child));
    const { bytes, listed } = this.#size(object);
    const onlyLists = room - (bytes - listed) >= Math.min(listed, room / 4);
    const needs = sizes.map((size) => (onlyLists ? size.listed : size.bytes));
    const share = fairShare(needs, room - (bytes - sum(needs)));
    const cutFields = needs.filter((need) => need > share).length;
    if ((onlyLists || share >= LEAST_SHARE) && cutFields <= this.#maxCutFields) {
      const roomFor = (size: Size): number => (onlyLists ? size.bytes - size.listed : 0) + share;
      return Object.fromEntries(
        entries.map(([key, child]) => [key, this.fit(child, roomFor(this.#size(child)), [...path, key])]),
      );
    }
    const count = this.#countFitting(entries, room, ([key, child]) => bytesOf(key) + 1 + this.#size(child).bytes);
    const fields = entries.map((entry) => Object.fromEntries([entry]));
    this.#note(path, "fields", fields.slice(0, count), fields.slice(count), bytes);
    return Object.fromEntries(entries.slice(0, count));
  }

  #countFitting<Item>(items: readonly Item[], room: number, measure: (item: Item) => number): number {
    let left = room - 1;
    const first = items.findIndex((item) => {
      left -= measure(item) + 1;
      return left < 0;
    });
    return first < 0 ? items.length : first;
  }

  #note(path: JsonPath, unit: "items" | "fields", start: unknown[], rest: unknown[], bytes: number): void {
    const kept = start.length;
    if (rest.length > 0) this.cuts.push({ path, unit, kept, total: kept + rest.length, start, rest, bytes });
  }

  #size(value: unknown): Size {
    if (typeof value !== "object" || value === null) return { bytes: bytesOf(value), listed: 0 };
    const known = this.#sizes.get(value);
    if (known) return known;
    const size = this.#measure(value);
    this.#sizes.set(value, size);
    return size;
  }

  #measure(value: object): Size {
    if (Array.isArray(value)) {
      // At once, since only the first few of a long list's items are looked at.
      const bytes = bytesOf(value);
      return { bytes, listed: bytes - 2 };
    }
    const children = Object.values(value).map((child) => this.#size(child));
    const keys = sum(Object.keys(value).map((key) => bytesOf(key) + 1));
    const bytes = 1 + Math.max(children.length, 1) + keys + sum(children.map((child) => child.bytes));
    return { bytes, listed: sum(children.map((child) => child.listed)) };
  }
}
