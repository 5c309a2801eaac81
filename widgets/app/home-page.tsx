import { type ReactNode, useState } from "react";
import { Button, Icon, Notice, Skeleton, useLabels } from "../ui/index.js";
import { callOf, offersOf } from "./data/calls.js";
import { useLoaded } from "./data/use-loaded.js";
import { Actions, intentsOf, visit } from "./parts/actions.js";
import { Failure } from "./parts/failure.js";
import { Page } from "./parts/page.js";
import { useShown } from "./place/model-context.js";
import { useSession } from "./place/session.js";

const STEP = 12;

/** The app's resources. */
export function HomePage(): ReactNode {
  const session = useSession();
  const label = useLabels();
  const [query, setQuery] = useState("");
  const [count, setCount] = useState(STEP);
  const { value } = useLoaded(String(session.version), () => session.source.home());
  const screen = value?.failed ? undefined : value?.screen;
  const { resources = [], actions = [] } = screen ?? {};
  const matches = (text: string): boolean => label(text).toLowerCase().includes(query.trim().toLowerCase());
  const found = resources.filter((resource) => matches(resource.label));
  const offers = offersOf(actions, { arguments: {} }).filter(({ target }) => matches(target.label));
  useShown(screen && { screen: "home", title: screen.title });
  return (
    <Page title={label(screen?.title ?? "Home")}>
      {!value && <Skeleton />}
      {value?.failed && <Failure failed={value.failed} onRetry={session.refresh} />}
      {resources.length + actions.length > STEP && (
        <input
          className="ui-input"
          type="search"
          aria-label={label("Search")}
          placeholder={label("Search")}
          value={query}
          onChange={(event) => setQuery(event.target.value)}
        />
      )}
      {found.length > 0 && (
        <ul className="app-resources">
          {found.slice(0, count).map(({ label: name, target }) => (
            <li key={target.tool}>
              <button type="button" onClick={() => visit(session, { target, call: callOf(target, {}) }, name)}>
                <span>{label(name)}</span>
                <Icon name="forward" />
              </button>
            </li>
          ))}
        </ul>
      )}
      {found.length > count && (
        <div className="app-foot">
          <Button onClick={() => setCount(count + 4 * STEP)}>{label("More")}</Button>
        </div>
      )}
      <Actions intents={intentsOf(offers)} />
      {screen && found.length + offers.length === 0 && (
        <Notice>{label(query ? "Nothing matches." : "Nothing here yet.")}</Notice>
      )}
    </Page>
  );
}
