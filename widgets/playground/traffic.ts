import { createStore } from "./store.js";

export interface Entry {
  readonly id: number;
  readonly route: "host → server" | "server → host" | "host → widget" | "widget → host";
  readonly label: string;
  readonly body: unknown;
  readonly time: number;
}

const KEPT = 300;
let lastId = 0;

/** The latest messages to and from the server and the widgets. */
export const trafficStore = createStore<readonly Entry[]>([]);

export function record(route: Entry["route"], label: string, body: unknown): void {
  trafficStore.set([...trafficStore.get().slice(1 - KEPT), { id: ++lastId, route, label, body, time: Date.now() }]);
}
