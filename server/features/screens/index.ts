export { callablesIn } from "./callable.js";
export type { Description } from "./describe.js";
export { SCREEN_KEY, SCREEN_TOOL, screenFindings, screensOf, showsApp } from "./screens.js";
export { readCorrections } from "./settings.js";
export type { FormSpec, HomeScreen, ListScreen, Path, Picker, Screen, Target } from "./types.js";
