import type { Screen } from "../../../server/features/screens/types.js";
import type { Call } from "../data/calls.js";
import { bodyOf, idOf, recordOf, shownOf, titleOf } from "../data/records.js";
import type { Success } from "../data/source.js";
import { type Fields, isMissing, keyOf, withValue } from "../data/values.js";
import { listPlaceOf, placeOf, type ReadPlace } from "./places.js";

/** What a write gave, and where it leads. */
export interface Outcome {
  readonly record: Fields;
  readonly title?: string;
  readonly open?: ReadPlace;
  readonly list?: ReadPlace;
  /** What the reply says that no other screen will show, such as a new token. */
  readonly extra?: Fields | string;
}

export function outcomeOf(call: Call, result: Success, screen: Screen | undefined, before?: Fields): Outcome {
  const outcome = screen?.kind === "outcome" ? screen : undefined;
  const record = recordOf(bodyOf(result.output), outcome?.record);
  const title = titleOf(record, screen ?? {});
  const scope = { arguments: call.arguments, record };
  const open =
    outcome?.effect === "delete"
      ? undefined
      : (placeOf(outcome?.open, scope, title) ?? placeOf(outcome?.open, { ...scope, record: located(result, screen) }));
  const id = idOf(record, screen ?? {});
  const isTheRecord = id !== undefined && (before ? id === idOf(before, screen ?? {}) : open !== undefined);
  const list = listPlaceOf(screen, scope);
  const isAction = !outcome || outcome.effect === "action";
  const saysMore = isAction ? !isTheRecord : outcome.effect === "create" && !open && !list;
  // An API's reply with no body has our own words for its status as its text.
  const text = result.output || /^\D{0,40}\b2\d\d\b/.test(result.text) ? undefined : result.text.trim();
  const shown = shownOf(record, screen ?? {});
  const extra = Object.keys(shown).some((key) => !/^(ok|success)$/.test(key)) ? shown : text;
  return { record, title, open, list, extra: (saysMore && extra) || undefined };
}

const isEmpty = (value: unknown): boolean => isMissing(value) || (Array.isArray(value) && value.length === 0);

/** The fields that an edit emptied and that are as they were. Many APIs take null for "no change", and answer 200. */
export function keptFields(saved: Fields = {}, before: Fields = {}, after: Fields = {}): string[] {
  return Object.keys(saved).filter(
    (name) => isEmpty(saved[name]) && !isEmpty(before[name]) && keyOf(before[name]) === keyOf(after[name]),
  );
}

/** The record that an edit was aimed at, for one whose reply does not name it. */
export function editedPlaceOf(screen: Screen | undefined, call: Call): ReadPlace | undefined {
  if (screen?.kind !== "outcome" || screen.effect !== "update" || !screen.open) return undefined;
  const bindings = screen.open.bindings.map((binding) =>
    binding.from === "record" ? ({ ...binding, from: "argument", path: binding.argument } as const) : binding,
  );
  return placeOf({ ...screen.open, bindings }, { arguments: call.arguments });
}

/** The id at the end of a `Location` header, for an API that answers a create with nothing else. */
function located({ reply }: Success, screen: Screen | undefined): Fields {
  const [, id] = /([^/]+)\/?$/.exec(reply?.location?.split(/[?#]/)[0] ?? "") ?? [];
  const bindings = screen?.kind === "outcome" ? screen.open?.bindings.filter(({ from }) => from === "record") : [];
  if (id === undefined || id.includes("%") || bindings?.length !== 1) return {};
  return withValue({}, bindings[0]?.path ?? [], id);
}
