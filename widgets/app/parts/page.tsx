import { useDisplayMode, useSafeArea, useSupports } from "gptserve/widget";
import { type ReactNode, useEffect, useRef } from "react";
import { Button, useLabels } from "../../ui/index.js";
import type { Place } from "../place/places.js";
import { useSession } from "../place/session.js";
import { NewsNotice } from "./news.js";

interface Props {
  readonly title: string;
  /** A few words above the title, such as the kind of record. */
  readonly kicker?: string;
  /** Where Back leads when this is the first screen. */
  readonly above?: Place;
  /** The main button, beside the title. */
  readonly action?: ReactNode;
  readonly children?: ReactNode;
}

/** The frame of every screen: its title, the ways out of it, and the notice about what has just happened. */
export function Page({ title, kicker, above, action, children }: Props): ReactNode {
  const { trail, arrival, back, home } = useSession();
  const label = useLabels();
  const [mode, requestMode] = useDisplayMode();
  const supports = useSupports();
  const { top, right, bottom, left } = useSafeArea();
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (arrival && document.activeElement === document.body) heading.current?.focus();
  }, [arrival]);
  const isFull = mode === "fullscreen";
  const hasBack = trail.length > 1 || above !== undefined;
  const homeButton = trail.at(-1)?.kind !== "home" && (
    <Button variant="ghost" icon="home" aria-label={label("Home")} title={label("Home")} onClick={home} />
  );
  const size = label(isFull ? "Exit full screen" : "Full screen");
  return (
    <main className="app" data-mode={mode} style={{ borderWidth: `${top}px ${right}px ${bottom}px ${left}px` }}>
      <header className="app-header">
        {hasBack ? (
          <Button
            variant="ghost"
            icon="back"
            aria-label={label("Back")}
            title={label("Back")}
            onClick={() => back(above)}
          />
        ) : (
          homeButton
        )}
        <div className="app-title">
          {kicker && <p>{kicker}</p>}
          <h1 ref={heading} tabIndex={-1} dir="auto">
            {title || label("Result")}
          </h1>
        </div>
        {action}
        {trail.length > 2 && !action && homeButton}
        {supports("displayMode") && (
          <Button
            variant="ghost"
            icon={isFull ? "shrink" : "expand"}
            aria-label={size}
            title={size}
            onClick={() => requestMode(isFull ? "inline" : "fullscreen")}
          />
        )}
      </header>
      <NewsNotice />
      {children}
    </main>
  );
}
