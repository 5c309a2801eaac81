import { flag, setting } from "../../core/settings/types.js";

export const RUNS_SETTINGS = {
  worker: setting(flag, "with --database-url, leave background runs to `gptserve worker`", true),
};
