import type { Path, RecordLink } from "../../../server/features/screens/types.js";
import { type Offer, offersOf, type Scope } from "../data/calls.js";
import { bodyOf, recordOf, titlePathOf } from "../data/records.js";
import { useLoaded } from "../data/use-loaded.js";
import { keyOf, valueAt } from "../data/values.js";
import { useSession } from "../place/session.js";

export interface Link {
  readonly field: Path;
  readonly offer: Offer;
  /** The other record's title, to show in place of a bare id. */
  readonly name?: string;
}

/** Each name costs a call. */
const NAMED = 4;

/** The records that a record's fields name. */
export function useLinks(links: readonly RecordLink[], scope: Scope): Link[] {
  const { source, version } = useSession();
  const found = links.flatMap(({ field, target }) => offersOf([target], scope).map((offer) => ({ field, offer })));
  const bare = found
    .filter(({ field, offer: { target } }) => field.length === 1 && target.readOnly && target.asks !== "required")
    .filter(({ field }) => typeof valueAt(scope.record, field) !== "object")
    .slice(0, NAMED);
  const { value: names } = useLoaded(keyOf([version, bare]), async () => {
    const entries = bare.map(async ({ offer: { call } }) => {
      const { result, screen } = await source.read(call);
      const record = recordOf(bodyOf(result.output), screen?.kind === "record" ? screen.record : undefined);
      return [keyOf(call), valueAt(record, titlePathOf(record, screen ?? {}))] as const;
    });
    return new Map(await Promise.all(entries));
  });
  return found.map((link) => {
    const name = names?.get(keyOf(link.offer.call));
    return typeof name === "string" ? { ...link, name } : link;
  });
}
