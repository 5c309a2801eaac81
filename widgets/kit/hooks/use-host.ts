import { type Context, createContext, useContext, useSyncExternalStore } from "react";
import type { Host, HostState } from "../host/types.js";

export const HostContext: Context<Host | undefined> = createContext<Host | undefined>(undefined);

export function useHost(): Host {
  const host = useContext(HostContext);
  if (!host) throw new Error("The hooks of gptserve/widget work only inside a widget that gptserve has built.");
  return host;
}

/** One value from the host. The component renders again only when that value changes. */
export function useHostState<Key extends keyof HostState>(key: Key): HostState[Key] {
  const host = useHost();
  return useSyncExternalStore(host.subscribe, () => host.state()[key]);
}
