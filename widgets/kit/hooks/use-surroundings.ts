import { useCallback } from "react";
import { displayModeOf } from "../host/context.js";
import { fieldsOf } from "../host/result.js";
import type { DisplayMode, Feature, SafeArea, Theme } from "../host/types.js";
import { useHost, useHostState } from "./use-host.js";

/** The host's theme. Styles need no hook: `light-dark()` and `[data-theme="dark"]` follow it. */
export function useTheme(): Theme {
  return useHostState("theme");
}

/** The user's language, as a tag that `Intl` accepts. */
export function useLocale(): string {
  return useHostState("locale");
}

export function useSafeArea(): SafeArea {
  return useHostState("safeArea");
}

/** The most pixels that the host gives the frame, if it says. */
export function useMaxHeight(): number | undefined {
  return useHostState("maxHeight") ?? undefined;
}

/** The id that ChatGPT gives to the widgets of one conversation that share their state. */
export function useWidgetSession(): string | undefined {
  return useHostState("session");
}

/** Whether the host offers a feature. Where it does not, the feature's hook falls back. */
export function useSupports(): (feature: Feature) => boolean {
  const features = useHostState("features");
  return useCallback((feature) => features[feature] === true, [features]);
}

/** The display mode, and a request for another, which resolves to the mode that the host chose. */
export function useDisplayMode(): [DisplayMode, (mode: DisplayMode) => Promise<DisplayMode>] {
  const host = useHost();
  const request = useCallback(
    async (mode: DisplayMode): Promise<DisplayMode> => {
      const reply = await host.requestDisplayMode(mode).catch(() => undefined);
      host.publish({ displayMode: displayModeOf(fieldsOf(reply)?.mode) });
      return host.state().displayMode;
    },
    [host],
  );
  return [useHostState("displayMode"), request];
}
