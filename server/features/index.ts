import { type Feature, servesHttp } from "../core/index.js";
import type { Settings } from "./settings.js";

export type AppFeature = Feature<Settings>;

/** A feature's code is loaded only when it is on. */
function feature(name: string, load: () => Promise<Pick<AppFeature, "setup">>, when?: AppFeature["when"]): AppFeature {
  return { name, when, setup: async (app) => (await load()).setup(app) };
}

const overHttp: AppFeature["when"] = (_settings, mode) => servesHttp(mode);

/** In order. A feature may use the `index.ts` of those above it, and its middleware wraps theirs. */
export const FEATURES: readonly AppFeature[] = [
  feature(
    "tunnel",
    () => import("./tunnel/feature.js"),
    (settings, mode) => settings.tunnel && servesHttp(mode),
  ),
  feature("rate-limit", () => import("./rate-limit/feature.js"), overHttp),
  feature(
    "sign-in",
    () => import("./sign-in/feature.js"),
    ({ auth }, mode) => auth === "oauth" && mode !== "run",
  ),
  feature("sse", () => import("./sse/feature.js"), overHttp),
  feature("api-search", () => import("./api-search/feature.js")),
  feature("chats", () => import("./chats/feature.js")),
  feature("prompts", () => import("./prompts/feature.js")),
  feature("widgets", () => import("./widgets/feature.js")),
  feature("screens", () => import("./screens/feature.js")),
  feature(
    "modules",
    () => import("./modules/feature.js"),
    ({ code }, mode) => code !== undefined && mode !== "run",
  ),
  // Any tool's command may use `knowledge`.
  feature(
    "knowledge",
    () => import("./knowledge/feature.js"),
    () => true,
  ),
  feature("secrets", () => import("./secrets/feature.js")),
  feature("replies", () => import("./replies/feature.js")),
  feature("runs", () => import("./runs/feature.js")),
  feature("surfaces", () => import("./surfaces/feature.js")),
  feature("metrics", () => import("./metrics/feature.js"), overHttp),
  feature(
    "playground",
    () => import("./playground/feature.js"),
    (_settings, mode) => mode === "dev",
  ),
];
