import { type ReactNode, useContext, useLayoutEffect } from "react";
import { ErrorBoundary } from "./error-boundary.js";
import { useAutoHeight } from "./hooks/use-auto-height.js";
import { HostContext } from "./hooks/use-host.js";
import { useHostLook } from "./hooks/use-host-look.js";
import { useOpeningRun } from "./hooks/use-runs.js";
import { useTheme } from "./hooks/use-surroundings.js";
import { useToolResult } from "./hooks/use-tool-result.js";
import { connectHost } from "./host/connect.js";
import type { Host } from "./host/types.js";
import { ProgressBar } from "./progress-bar.js";
import "./warning-page/index.js";

interface Props {
  readonly children?: ReactNode;
  /** What the widget calls itself to the host. */
  readonly name?: string;
}

function Guard({ children }: Props): ReactNode {
  const state = useToolResult();
  // A widget that threw for lack of data recovers when the data arrives. Until then, a run's progress stands in.
  const fallback = state.status === "pending" && state.run ? () => null : undefined;
  return (
    <ErrorBoundary resetKey={state} fallback={fallback}>
      {children}
    </ErrorBoundary>
  );
}

function Frame({ children }: Props): ReactNode {
  const theme = useTheme();
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    document.documentElement.style.colorScheme = theme;
  }, [theme]);
  useHostLook();
  useAutoHeight();
  useOpeningRun();
  return (
    <>
      <ProgressBar />
      <Guard>{children}</Guard>
    </>
  );
}

// A page shakes hands once, however often its provider is mounted.
let pageHost: Host | undefined;

/** Connects to the host, follows its theme, reports the height and catches errors. Every built widget is inside one. */
export function WidgetProvider({ children, name = "widget" }: Props): ReactNode {
  if (useContext(HostContext)) return <Guard>{children}</Guard>;
  pageHost ??= connectHost(name);
  return (
    <HostContext value={pageHost}>
      <Frame>{children}</Frame>
    </HostContext>
  );
}
