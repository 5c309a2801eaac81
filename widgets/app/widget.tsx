import { useOwnProgress, useToolResult, useWidgetState, type WidgetMetadata } from "gptserve/widget";
import { type ReactNode, useMemo } from "react";
import { Progress } from "../_shared/progress.js";
import { Skeleton, useLabels, useTargetCaller } from "../ui/index.js";
import { Source } from "./data/source.js";
import { useLoaded } from "./data/use-loaded.js";
import { keyOf } from "./data/values.js";
import { FormPage } from "./form-page.js";
import { HomePage } from "./home-page.js";
import { Page } from "./parts/page.js";
import { type Opening, openingOf } from "./place/opening.js";
import { HOME, placeKey } from "./place/places.js";
import { SessionContext } from "./place/session.js";
import { type Saved, useNewSession } from "./place/use-session.js";
import { ReadPage } from "./read-page.js";
import "../_shared/base.css";
import "./app.css";

export const widgetMetadata: WidgetMetadata = {
  description:
    "Shows the result in an app where the user can search, open, create, edit and delete records. Do not repeat its rows.",
  prefersBorder: true,
};

function Waiting({ children }: { children?: ReactNode }): ReactNode {
  const label = useLabels();
  return (
    <main className="app">
      <h1 className="ui-unseen">{label("Loading")}</h1>
      {children}
      <Skeleton />
    </main>
  );
}

function App({ source, opening }: { source: Source; opening: Opening }): ReactNode {
  const session = useNewSession(source, opening);
  if (!session) return <Waiting />;
  const place = session.trail.at(-1) ?? HOME;
  return (
    <SessionContext key={placeKey(session.trail)} value={session}>
      {place.kind === "home" && <HomePage />}
      {place.kind === "read" && <ReadPage place={place} />}
      {place.kind === "form" && <FormPage place={place} />}
      {place.kind === "result" && <Page title={place.title} />}
    </SessionContext>
  );
}

export default function AppWidget(): ReactNode {
  const call = useTargetCaller();
  const source = useMemo(() => new Source(call), [call]);
  const state = useToolResult();
  const [saved] = useWidgetState<Saved | null>(null);
  const isPending = state.status === "pending";
  // The kit's own bar is left to the runs that the user starts.
  useOwnProgress(isPending);
  const key = useMemo(() => keyOf([state.tool, state.input, state.status, state.text, state.error]), [state]);
  const { value: opening, isLoading } = useLoaded(key, async () => {
    if (state.status === "pending") return undefined;
    const isStale = (opened: string): boolean => saved?.key === opened && saved.changes?.length > 0;
    return openingOf(source, { tool: state.tool, input: state.input, result: state }, isStale);
  });
  if (opening && !isLoading) return <App source={source} opening={opening} />;
  return <Waiting>{isPending && state.run && <Progress key={state.run.id} run={state.run} />}</Waiting>;
}
