import { type ComponentType, type ReactNode, useLayoutEffect } from "react";
import { createRoot } from "react-dom/client";
import { ErrorBoundary } from "./error-boundary.js";
import { useAutoHeight } from "./hooks/use-auto-height.js";
import { HostContext } from "./hooks/use-host.js";
import { useTheme } from "./hooks/use-theme.js";
import { useToolResult } from "./hooks/use-tool-result.js";
import { connectHost } from "./host/connect.js";

function Frame({ children }: { children: ReactNode }): ReactNode {
  const theme = useTheme();
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
    document.documentElement.style.colorScheme = theme;
  }, [theme]);
  useAutoHeight();
  // A widget that threw for lack of data recovers when the data arrives.
  return <ErrorBoundary resetKey={useToolResult()}>{children}</ErrorBoundary>;
}

/** Starts a widget. The bundler makes this call the page's entry point. */
export function mount(Widget: ComponentType, name: string): void {
  createRoot(document.getElementById("root") as HTMLElement).render(
    <HostContext value={connectHost(name)}>
      <Frame>
        <Widget />
      </Frame>
    </HostContext>,
  );
}
