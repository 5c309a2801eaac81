import { createStore } from "./store.js";
import type { Settings } from "./types.js";

export const settingsStore = createStore<Settings>({
  bridge: "window.openai",
  theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
  locale: "en-US",
  device: "desktop",
  displayMode: "inline",
});

export function changeSettings(change: Partial<Settings>): void {
  settingsStore.set({ ...settingsStore.get(), ...change });
}
