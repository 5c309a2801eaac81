import type { ReactNode } from "react";
import { Button, Notice, Skeleton, useLabels } from "../ui/index.js";
import { callOf } from "./data/calls.js";
import { titleOf } from "./data/records.js";
import { useLoaded } from "./data/use-loaded.js";
import { List, NewButton } from "./list/list.js";
import { Failure } from "./parts/failure.js";
import { Page } from "./parts/page.js";
import { listPlaceOf, type ReadPlace } from "./place/places.js";
import { useSession } from "./place/session.js";
import { type Reading, readingOf } from "./record/reading.js";
import { RecordView } from "./record/record-view.js";

/** A list or a record, whichever the tool gives. */
export function ReadPage({ place }: { place: ReadPlace }): ReactNode {
  const { source, version, refresh, update } = useSession();
  const label = useLabels();
  // A record's list state is that of its nested list.
  const call = callOf(place.call, (!place.tab && place.list?.arguments) || place.call.arguments);
  const { value: reading, isLoading } = useLoaded(String(version), async (): Promise<Reading | "unasked"> => {
    const reply = place.needsAsking ? source.kept(call) : source.read(call);
    return reply ? readingOf(source, await reply, place.row) : "unasked";
  });
  function retry(): void {
    refresh();
    if (place.needsAsking) void source.readAnew(call);
  }

  if (reading === undefined || reading === "unasked") {
    return (
      <Page title={label(place.title)}>
        {reading ? (
          <Notice>
            <p>{label("This is not loaded again unasked, since it may change something.")}</p>
            <div className="ui-buttons app-ways">
              <Button onClick={retry}>{label("Show")}</Button>
            </div>
          </Notice>
        ) : (
          <Skeleton />
        )}
      </Page>
    );
  }
  if (reading.kind === "list") {
    const { screen } = reading;
    return (
      <Page
        title={label(screen.title || place.title)}
        action={<NewButton screen={screen} call={call} variant="primary" />}
      >
        <List screen={screen} call={place.call} state={place.list} onChange={(list) => update({ list })} />
      </Page>
    );
  }
  const record = reading.kind === "record" ? reading.record : undefined;
  const above = listPlaceOf(reading.screen, { arguments: call.arguments, record });
  if (reading.kind === "failed") {
    const mayRetry = call.tool !== "" && !reading.screen?.modelOnly;
    return (
      <Page title={label(place.title)} above={above}>
        {isLoading ? <Skeleton /> : <Failure failed={reading.failed} onRetry={mayRetry ? retry : undefined} />}
      </Page>
    );
  }
  const own = titleOf(reading.record, reading.screen ?? {});
  const kind = label(reading.screen?.title ?? place.title);
  return (
    <Page title={own ?? kind} kicker={own && reading.screen && !own.startsWith(kind) ? kind : undefined} above={above}>
      <RecordView place={place} reading={reading} title={own} above={above} />
    </Page>
  );
}
