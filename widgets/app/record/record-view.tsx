import { type ReactNode, useState } from "react";
import { Notice, Record, useLabels, Value } from "../../ui/index.js";
import { offersOf } from "../data/calls.js";
import { shownOf, titlePathOf } from "../data/records.js";
import { useLoaded } from "../data/use-loaded.js";
import { valueAt, withValue } from "../data/values.js";
import { Actions, intentsOf, visit } from "../parts/actions.js";
import { briefOf, useShown } from "../place/model-context.js";
import type { Intent, Place, ReadPlace } from "../place/places.js";
import { useSession } from "../place/session.js";
import { NestedLists } from "./nested-lists.js";
import type { RecordReading } from "./reading.js";
import { useLinks } from "./use-links.js";

interface Props {
  readonly place: ReadPlace;
  readonly reading: RecordReading;
  readonly title?: string;
  readonly above?: Place;
}

/** A record's actions, fields and nested lists. */
export function RecordView({ place, reading: { screen, record, result }, title, above }: Props): ReactNode {
  const session = useSession();
  const label = useLabels();
  const { call, row } = place;
  // A result names only the first of a long row of actions and lists.
  const [wantsAll, setWantsAll] = useState(place.tab !== undefined);
  const { value: whole } = useLoaded(String(wantsAll), async () => {
    const described = wantsAll && screen?.more ? await session.source.describe(call.tool) : undefined;
    if (!described || described.failed || described.screen.kind === "outcome") return undefined;
    return described.screen.kind === "list" ? described.screen.row : described.screen;
  });
  const parts = whole ?? screen;
  const scope = { arguments: call.arguments, record };
  const lists = offersOf(parts?.lists ?? [], scope);
  const nested = lists.filter(({ target }) => target.readOnly && target.asks !== "required");
  const as = (effect: Intent["effect"], offers: typeof lists): Intent[] =>
    offers.map((offer) => ({ ...offer, effect, subject: title }));
  const intents = [
    ...as("update", offersOf([parts?.edit], scope)),
    ...intentsOf(offersOf(parts?.actions ?? [], scope), title),
    ...as(
      "read",
      lists.filter((offer) => !nested.includes(offer)),
    ),
    ...as("delete", offersOf([parts?.delete], scope)),
  ];

  const shown = shownOf(record, screen ?? {});
  const links = useLinks(parts?.links ?? [], scope);
  const titlePath = titlePathOf(record, screen ?? {});
  // The heading has the title, unless it is too long for one.
  const rest = titlePath && valueAt(record, titlePath) === title ? withValue(shown, titlePath, undefined) : shown;
  const value = links.reduce(
    (fields, { field, name }) =>
      name && valueAt(fields, field) !== undefined ? withValue(fields, field, name) : fields,
    rest,
  );
  useShown({ screen: "record", title, tool: call.tool, arguments: call.arguments, fields: briefOf(shown) });

  return (
    <>
      <Actions
        intents={intents}
        record={{ call, row, needsAsking: place.needsAsking ?? screen?.modelOnly }}
        before={record}
        above={above}
        onUnfold={() => setWantsAll(true)}
      />
      {result.output ? (
        <Record
          value={value}
          schema={screen?.schema}
          link={(path) => {
            const link = links.find(({ field }) => field.join(".") === path);
            return link && (() => visit(session, link.offer, link.name));
          }}
        />
      ) : result.text.trim() ? (
        <Value value={result.text} />
      ) : (
        <Notice>{label("The reply has nothing that can be shown here. See the chat.")}</Notice>
      )}
      {result.output?.gptserve_truncated !== undefined && (
        <p className="ui-muted">{label("This is only part of the result.")}</p>
      )}
      <NestedLists place={place} offers={nested} onUnfold={() => setWantsAll(true)} />
    </>
  );
}
