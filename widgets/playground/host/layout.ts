import { useSyncExternalStore } from "react";
import type { DisplayMode, Settings } from "../types.js";
import type { Scene } from "./types.js";

/** The room that the toolbar and a widget's own bar take above a full-screen widget, as in preview.css. */
const ABOVE_FULLSCREEN = 96;

function subscribe(listener: () => void): () => void {
  addEventListener("resize", listener);
  return () => removeEventListener("resize", listener);
}

/** The room that a widget gets. A phone's notch and home bar matter only when the widget fills its screen. */
export function useLayout(mode: DisplayMode, device: Settings["device"]): Pick<Scene, "maxHeight" | "insets"> {
  const windowHeight = useSyncExternalStore(subscribe, () => innerHeight);
  const isCovered = device === "phone" && mode === "fullscreen";
  return {
    maxHeight: { inline: 720, pip: 360, fullscreen: windowHeight - ABOVE_FULLSCREEN }[mode],
    insets: { top: isCovered ? 44 : 0, right: 0, bottom: isCovered ? 34 : 0, left: 0 },
  };
}
