import { useEffect } from "react";
import { useHost, useHostState } from "./use-host.js";

/** The path and query of the link that opened the widget, such as `/parts?tag=bolt`. It changes with each new link. */
export function useDeepLink(): string | undefined {
  const host = useHost();
  useEffect(() => void host.extensions(), [host]);
  return useHostState("deepLink");
}
