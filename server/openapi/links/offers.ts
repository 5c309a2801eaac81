import { nounOf, nounOfSchema, plainName } from "./names.js";
import type { Input } from "./reading.js";
import { recordPath } from "./records.js";
import { append, type Group, type Homes, idInputs, roleIn } from "./resources.js";
import type { Placed } from "./roles.js";
import { recordKey } from "./route.js";
import { isRowsKey } from "./rows.js";
import type { FieldPath } from "./types.js";

/** An operation whose reply holds records of some kind. */
export interface Offer {
  readonly from: Placed;
  /** Where they lie in the reply. */
  readonly at: FieldPath | undefined;
  /** Lower is better. */
  readonly rank: number;
}

const RANKS = { search: 0, list: 0, self: 0, otherList: 2, sameSchema: 3, create: 8 };
/** Added to a rank. An alias is a noun that only the reply uses, and a demanding look-up needs another value first. */
const COSTS = { alias: 1, undescribed: 1, demanding: 3, deprecated: 4 };
/** Paths at which an API tells callers who they are. */
const SELF = /^(me|myself|self|whoami|user|currentuser)$/;
const TOO_GENERAL = /^(id|name|item|type|value|key|data|result)$/;
const MAX_OFFERS = 6;

/** The operations that give each kind of record, indexed so that a look-up costs the same in any size of API. */
export class Offers {
  /** By "noun scope", where the scope is the path of the record under which the operation lies. */
  readonly #scoped = new Map<string, Offer[]>();
  readonly #byNoun = new Map<string, Offer[]>();
  readonly #byResource = new Map<string, Offer[]>();

  constructor(groups: Iterable<Group>, homes: Homes) {
    for (const group of groups) {
      const scope = group.above ? recordKey(group.above) : "";
      // A search finds the records that its rows are, even under another word: "/search/people" for "/users".
      const { search } = group.roles;
      const found = search && !group.above ? homes.ofRows(search, group) : undefined;
      for (const [noun, offer] of group.members.flatMap((one) => offersOf(one, group))) {
        append(this.#scoped, `${plainName(noun)} ${scope}`, offer);
        append(this.#byNoun, plainName(noun), offer);
        if (noun !== group.name) continue;
        append(this.#byResource, group.key, offer);
        if (found && found !== group && !found.above && offer.from === search)
          append(this.#byResource, found.key, offer);
      }
    }
    for (const index of [this.#scoped, this.#byNoun, this.#byResource]) {
      for (const [key, offers] of index) index.set(key, offers.sort(byRank).slice(0, MAX_OFFERS));
    }
  }

  has(noun: string): boolean {
    return this.#byNoun.has(noun) && !TOO_GENERAL.test(noun);
  }

  ofResource(key: string): readonly Offer[] {
    return this.#byResource.get(key) ?? [];
  }

  /** Those that need no more ids than `user` has in its own path, the nearest first. */
  near(noun: string, user: Placed): Offer[] {
    const scopes = user.route.steps.filter(({ placeholders }) => placeholders.length > 0).map(recordKey);
    return [...scopes.reverse(), ""].flatMap((scope) => this.#scoped.get(`${noun} ${scope}`) ?? []);
  }

  anywhere(noun: string): readonly Offer[] {
    return this.#byNoun.get(noun) ?? [];
  }
}

const byRank = (a: Offer, b: Offer): number =>
  a.rank - b.rank ||
  a.from.route.steps.length - b.from.route.steps.length ||
  Number(b.from.role === "search") - Number(a.from.role === "search");

const isOpenValue = ({ plain, shape }: Input): boolean =>
  shape.item.values.length === 0 && !/token|version|^(q|query|search)$/.test(plain);

function offersOf(from: Placed, group: Group): [noun: string, Offer][] {
  const { rows, reply, operation, inputs, step } = from;
  const role = roleIn(group, from);
  const isDemanding =
    from.route.verb !== "search" && inputs.some((one) => one.required && one.place !== "path" && isOpenValue(one));
  const cost = (isDemanding ? COSTS.demanding : 0) + (operation.deprecated ? COSTS.deprecated : 0);
  const offers = (nouns: readonly string[], at: FieldPath | undefined, rank: number): [string, Offer][] =>
    nouns.filter(Boolean).map((noun) => [noun, { from, at, rank: rank + cost + (at ? 0 : COSTS.undescribed) }]);
  const needsRecord = idInputs(from, group).some(({ shape }) => shape.values.length === 0);
  const own = (at: FieldPath | undefined, rank: number): [string, Offer][] => [
    ...offers([group.name], at, rank),
    ...offers(group.nouns.slice(1), at, rank + COSTS.alias),
  ];
  if (!rows) {
    const at = recordPath(reply, group.name);
    if (role === "create") return own(at, RANKS.create);
    if (from.route.verb === "search") return own(at, RANKS.otherList);
    const isSelf = role === "read" && !needsRecord && !group.above && SELF.test(plainName(step.word));
    return isSelf ? offers(["user"], at, RANKS.self) : [];
  }
  const rank = role === "search" || role === "list" ? RANKS[role] : RANKS.otherList;
  // A search over several kinds names them in an argument, or in its reply.
  const kinds = inputs.filter(({ plain }) => /^(type|kind)s?$/.test(plain)).flatMap(({ shape }) => shape.item.values);
  return [
    ...(needsRecord ? [] : own(rows[0], rank)),
    ...rows.flatMap((at) => [
      ...offers(
        at.filter((key) => !isRowsKey(key)).map(nounOf),
        at,
        role === "search" && rows.length > 1 ? rank : RANKS.otherList,
      ),
      ...offers([nounOfSchema(reply.at(at).item.ref ?? "")], at, RANKS.sameSchema),
    ]),
    ...(role === "search" && rows.length < 2 ? offers(kinds.map(nounOf), rows[0], rank) : []),
  ];
}
