import { fieldsOf } from "./result.js";
import type { DisplayMode, HostState, SafeArea } from "./types.js";

/** A tag that `Intl` accepts: it throws on `en_US`. */
export function localeOf(tag: unknown): string | undefined {
  try {
    return typeof tag === "string" ? Intl.getCanonicalLocales(tag.replaceAll("_", "-"))[0] : undefined;
  } catch {
    return undefined;
  }
}

export function displayModeOf(mode: unknown): DisplayMode | undefined {
  return mode === "inline" || mode === "pip" || mode === "fullscreen" ? mode : undefined;
}

export function safeAreaOf(insets: unknown): SafeArea {
  const edge = (name: string): number => Number(fieldsOf(insets)?.[name]) || 0;
  return { top: edge("top"), right: edge("right"), bottom: edge("bottom"), left: edge("left") };
}

export function deepLinkOf(link: unknown): string | undefined {
  const url = fieldsOf(link)?.url;
  return typeof url === "string" && url.startsWith("/") ? url : undefined;
}

export function sessionOf(metadata: unknown): string | undefined {
  const id = fieldsOf(metadata)?.["openai/widgetSessionId"];
  return typeof id === "string" ? id : undefined;
}

/** What holds until a host says otherwise. */
export const FIRST_STATE: HostState = {
  theme: "light",
  locale: "en",
  displayMode: "inline",
  safeArea: safeAreaOf({}),
  features: {},
  isOverdue: false,
  going: [],
  ownProgress: 0,
  links: {},
};
