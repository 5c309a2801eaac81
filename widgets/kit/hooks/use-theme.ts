import type { Theme } from "../host/types.js";
import { useHostState } from "./use-host.js";

/** The host's theme. Styles need no hook: `light-dark()` and `[data-theme="dark"]` follow it. */
export function useTheme(): Theme {
  return useHostState("theme");
}
