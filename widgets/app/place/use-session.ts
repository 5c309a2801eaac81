import { useDeepLink, useModelContext, useWidgetState } from "gptserve/widget";
import { useEffect, useRef, useState } from "react";
import { callOf } from "../data/calls.js";
import type { Source } from "../data/source.js";
import type { Fields } from "../data/values.js";
import { changeOf } from "./model-context.js";
import { followLink, type Opening } from "./opening.js";
import { keptFields, type Outcome, outcomeOf } from "./outcome.js";
import { HOME, type Intent, type Place, placeKey, readPlace } from "./places.js";
import type { News, Session } from "./session.js";

/** What the host keeps when it reloads the widget. */
export interface Saved {
  readonly key: string;
  readonly trail: readonly Place[];
  /** What the user has changed, for the model. */
  readonly changes: readonly Fields[];
  /** The deep link that was followed last. */
  readonly link?: string;
}

const LONGEST_TRAIL = 20;
const LAST_CHANGES = 10;

const withoutForm = (trail: readonly Place[]): Place[] => trail.filter(({ kind }) => kind !== "form");

/** Where the user is after a write that they made at the end of `trail`. */
function trailAfter(
  trail: readonly Place[],
  { effect, isNested }: Intent,
  { open, list }: Outcome,
  above?: Place,
): Place[] {
  const rest = withoutForm(trail);
  const [earlier, here] = [rest.slice(0, -1), rest.at(-1)];
  if (effect === "delete") return earlier.length > 0 ? earlier : [list ?? above ?? HOME];
  // What is added to a record's nested list shows there.
  if (effect === "create" && open && !isNested) return [...rest, open];
  // An edit may change the name by which the record is read.
  if (effect === "update" && here?.kind === "read" && here.call.tool === open?.call.tool) {
    return [
      ...earlier,
      { ...here, call: callOf(open.call, { ...here.call.arguments, ...open.call.arguments }), title: open.title },
    ];
  }
  return rest.length > 0 ? rest : [list ?? HOME];
}

/** Undefined while a deep link is being looked up. */
export function useNewSession(source: Source, opening: Opening): Session | undefined {
  const [stored, store] = useWidgetState<Saved | null>(null);
  const first: Saved = { key: opening.key, trail: [opening.place], changes: [] };
  const own = (state: Saved | null): Saved => (state?.key === opening.key && state.trail?.length > 0 ? state : first);
  const save = (change: (state: Saved) => Partial<Saved>): void =>
    store((state) => ({ ...own(state), ...change(own(state)) }));
  const { trail, changes, link: followed } = own(stored);
  const here = placeKey(trail);
  const latest = useRef(here);
  latest.current = here;

  const [news, setNews] = useState<{ at: string; news?: News } | undefined>(
    changes.length > 0 ? undefined : { at: placeKey(first.trail), news: opening.news },
  );
  const [version, setVersion] = useState(0);
  const [arrival, setArrival] = useState<Session["arrival"]>();
  const [view, show] = useState<Fields>();
  useModelContext(view && { userIsLookingAt: view, ...(changes.length > 0 && { userChanged: changes }) });

  function move(next: readonly Place[], told?: News, from?: string): void {
    const kept = next.slice(-LONGEST_TRAIL);
    source.forgetFailures();
    save(() => ({ trail: kept }));
    setNews({ at: placeKey(kept), news: told });
    setArrival({ from });
  }
  function refresh(): void {
    source.forget();
    setVersion((count) => count + 1);
  }

  const link = useDeepLink();
  const isNewLink = link !== undefined && link !== followed;
  // biome-ignore lint/correctness/useExhaustiveDependencies: a link is followed once
  useEffect(() => {
    if (!isNewLink) return;
    let isWanted = true;
    void followLink(source, link).then(({ place, news: told }) => {
      if (!isWanted) return;
      refresh();
      save(() => ({ trail: [place], link }));
      setNews({ at: placeKey([place]), news: told });
    });
    return () => {
      isWanted = false;
    };
  }, [link, isNewLink]);
  if (isNewLink) return undefined;

  return {
    source,
    trail,
    news: news?.at === here ? news.news : undefined,
    version,
    arrival,
    refresh,
    show,
    go: (place) => move([...trail, place]),
    replace: (place) => move([...trail.slice(0, -1), place]),
    home: () => move([HOME]),
    back(above = HOME) {
      const left = trail.at(-1);
      move(trail.length > 1 ? trail.slice(0, -1) : [above], undefined, left?.kind === "read" ? left.title : undefined);
    },
    update: (change) =>
      save((state) => ({
        trail: state.trail.map((place, index) =>
          index === state.trail.length - 1 && place.kind === "read" ? { ...place, ...change } : place,
        ),
      })),
    async finish(intent, result, { before, above, saved, sent = intent.call.arguments }) {
      const { screen } = await source.replyOf(intent.call.tool, result);
      const call = callOf(intent.call, sent);
      // An action may turn out to give a list or a record, as a search by POST does.
      if (intent.effect === "action" && screen && screen.kind !== "outcome") {
        source.keep(call, Promise.resolve({ result, screen }));
        if (latest.current === here) move([...withoutForm(trail), readPlace({ target: intent.target, call })]);
        return;
      }
      const outcome = outcomeOf(call, result, screen, before);
      const { effect, target } = intent;
      const subject = effect === "create" || effect === "update" ? (outcome.title ?? intent.subject) : intent.subject;
      const change = changeOf({ ...intent, subject }, outcome.record, before, screen?.hidden);
      const kept = effect === "update" ? keptFields(saved, before, outcome.record) : [];
      const told = { effect, action: target.label, subject, extra: outcome.extra, kept };
      refresh();
      save((state) => ({ changes: [...state.changes, change].slice(-LAST_CHANGES) }));
      // A slow write does not pull the user back from where they have gone since.
      if (latest.current === here) move(trailAfter(trail, intent, outcome, above), told);
      else setNews({ at: latest.current, news: told });
    },
  };
}
