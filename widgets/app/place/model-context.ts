// What the model is told. It is short, since the model can call the named tool for the rest.
import { useEffect } from "react";
import { shownOf } from "../data/records.js";
import { clip, type Fields, keyOf } from "../data/values.js";
import type { Intent } from "./places.js";
import { useSession } from "./session.js";

/** An argument that the user typed into a form may be one of these. */
const SECRET = /passw|secret|api_?key|(?<!page_?|next_?)token/i;

const withoutSecrets = (key: string, value: unknown): unknown => (SECRET.test(key) ? undefined : value);

/** A record's first plain values. */
export function briefOf(record: Fields, count: number = 24): Fields {
  const plain = Object.entries(record).filter(([, value]) => typeof value !== "object" || value === null);
  const short = plain.map(([key, value]) => [key, typeof value === "string" ? clip(value, 200) : value]);
  return Object.fromEntries(short.slice(0, count));
}

/** The values come from the API's reply and not from the form, where a password may have been typed. */
export function changeOf(
  intent: Intent,
  after: Fields,
  before: Fields | undefined,
  hidden?: readonly string[],
): Fields {
  const { effect, call, subject } = intent;
  const shown = Object.entries(shownOf(after, { hidden }));
  const changed = before ? shown.filter(([key, value]) => key in before && keyOf(value) !== keyOf(before[key])) : shown;
  const now = effect === "delete" || (effect === "action" && !before) ? {} : briefOf(Object.fromEntries(changed), 8);
  return { did: effect, tool: call.tool, arguments: call.arguments, record: subject, now };
}

/** Undefined, while a screen loads, leaves what was said before. */
export function useShown(view: Fields | undefined): void {
  const { show } = useSession();
  const json = JSON.stringify(view, withoutSecrets);
  useEffect(() => {
    if (json) show(JSON.parse(json));
  }, [show, json]);
}
