import type { ComponentType } from "react";
import { createRoot } from "react-dom/client";
import { WidgetProvider } from "./provider.js";

/** Starts a widget. The bundler makes this call the page's entry point. */
export function mount(Widget: ComponentType, name: string): void {
  createRoot(document.getElementById("root") as HTMLElement).render(
    <WidgetProvider name={name}>
      <Widget />
    </WidgetProvider>,
  );
}
