import { GptserveError, isObject, stringifyJson } from "../../base/index.js";
import { isPresent, plainText } from "../values.js";
import { essenceOf } from "./media-types.js";

/** A list as JSON Lines, a JSON text sequence (RFC 7464) or server-sent events. */
export function toSequence(value: unknown, mediaType: string): string {
  const type = essenceOf(mediaType);
  const items = Array.isArray(value) ? value : [value];
  if (type === "text/event-stream") return items.map(toEvent).join("");
  const start = type.endsWith("json-seq") ? "\x1E" : "";
  return items.map((item) => `${start}${stringifyJson(item)}\n`).join("");
}

const EVENT_FIELDS = ["event", "id", "retry", "data"];

function toEvent(item: unknown): string {
  const isEvent = isObject(item) && Object.keys(item).every((key) => EVENT_FIELDS.includes(key));
  const fields = Object.entries(isEvent ? item : { data: item }).filter(([, field]) => isPresent(field));
  const lines = fields.flatMap(([name, field]) => {
    const parts = plainText(field).split(/\r\n|\r|\n/);
    if (name !== "data" && parts.length > 1) {
      throw new GptserveError("invalid", `an event's "${name}" cannot hold a line break`);
    }
    return parts.map((part) => `${name}: ${part}\n`);
  });
  return `${lines.join("")}\n`;
}
