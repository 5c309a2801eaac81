import { CORE_SETTINGS } from "../core/settings/table.js";
import type { ValuesOf } from "../core/settings/types.js";
import { API_SEARCH_SETTINGS } from "./api-search/settings.js";
import { KNOWLEDGE_SETTINGS } from "./knowledge/settings.js";
import { METRICS_SETTINGS } from "./metrics/settings.js";
import { PROMPTS_SETTINGS } from "./prompts/settings.js";
import { RATE_LIMIT_SETTINGS } from "./rate-limit/settings.js";
import { RUNS_SETTINGS } from "./runs/settings.js";
import { SIGN_IN_SETTINGS } from "./sign-in/settings.js";
import { TUNNEL_SETTINGS } from "./tunnel/settings.js";
import { WIDGETS_SETTINGS } from "./widgets/settings.js";

/** Every setting of `serve`, as data. `publicUrl` is `--public-url`, `GPTSERVE_PUBLIC_URL` and a key in gptserve.yaml. */
export const SETTINGS = {
  ...CORE_SETTINGS,
  ...TUNNEL_SETTINGS,
  ...RATE_LIMIT_SETTINGS,
  ...SIGN_IN_SETTINGS,
  ...API_SEARCH_SETTINGS,
  ...PROMPTS_SETTINGS,
  ...WIDGETS_SETTINGS,
  ...KNOWLEDGE_SETTINGS,
  ...RUNS_SETTINGS,
  ...METRICS_SETTINGS,
};

export type SettingName = keyof typeof SETTINGS;
export type SettingValues = ValuesOf<typeof SETTINGS>;
