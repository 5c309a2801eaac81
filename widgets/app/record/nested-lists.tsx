import { type ReactNode, useId, useState } from "react";
import { Button, Record, Skeleton, useLabels } from "../../ui/index.js";
import { callOf, type Offer } from "../data/calls.js";
import { useLoaded } from "../data/use-loaded.js";
import { keyOf } from "../data/values.js";
import { List, NewButton } from "../list/list.js";
import { Failure } from "../parts/failure.js";
import type { ReadPlace } from "../place/places.js";
import { useSession } from "../place/session.js";
import { readingOf } from "./reading.js";

interface Props {
  readonly place: ReadPlace;
  readonly offers: readonly Offer[];
  /** Is called when the user asks for all the lists, of which the screen may have only the first. */
  readonly onUnfold: () => void;
}

const IN_VIEW = 4;

/** The lists under a record. One is read at a time, since there may be dozens. */
export function NestedLists({ place, offers, onUnfold }: Props): ReactNode {
  const { source, version, update, refresh } = useSession();
  const label = useLabels();
  const id = useId();
  const [isUnfolded, setUnfolded] = useState(false);
  const chosen = offers.find(({ call }) => call.tool === place.tab) ?? offers[0];
  const tab = chosen?.call.tool;
  const state = place.tab === tab ? place.list : undefined;
  const { value } = useLoaded(keyOf([version, chosen?.call]), async () => {
    if (!chosen) return undefined;
    const reply = await source.read(callOf(chosen.call, state?.arguments ?? chosen.call.arguments));
    return { tab, reading: await readingOf(source, reply) };
  });
  if (!chosen) return null;
  const reading = value?.tab === tab ? value?.reading : undefined;
  const isFolded = !isUnfolded && offers.length > IN_VIEW + 1;
  const inView = offers.filter((offer, index) => !isFolded || index < IN_VIEW || offer === chosen);
  return (
    <section className="app-nested" aria-labelledby={id}>
      <div className="app-nested-head">
        <h2 id={id} className={offers.length > 1 ? "ui-unseen" : undefined}>
          {label(chosen.target.label)}
        </h2>
        {offers.length > 1 && (
          <div className="app-tabs">
            {inView.map(({ target, call }) => (
              <Button
                key={call.tool}
                variant="ghost"
                aria-pressed={call.tool === tab}
                onClick={() => update({ tab: call.tool, list: undefined })}
              >
                {label(target.label)}
              </Button>
            ))}
            {offers.length > IN_VIEW + 1 && (
              <Button
                variant="ghost"
                icon={isUnfolded ? "up" : "down"}
                aria-expanded={isUnfolded}
                onClick={() => {
                  setUnfolded(!isUnfolded);
                  onUnfold();
                }}
              >
                {label("Other lists")}
              </Button>
            )}
          </div>
        )}
        {reading?.kind === "list" && <NewButton screen={reading.screen} call={chosen.call} isNested />}
      </div>
      {!reading && <Skeleton />}
      {reading?.kind === "failed" && <Failure failed={reading.failed} onRetry={refresh} />}
      {reading?.kind === "record" && <Record value={reading.record} />}
      {reading?.kind === "list" && (
        <List
          key={tab}
          screen={reading.screen}
          call={chosen.call}
          state={state}
          onChange={(list) => update({ tab, list })}
          isNested
        />
      )}
    </section>
  );
}
