import { setting, text } from "../../core/settings/types.js";

export const METRICS_SETTINGS = {
  metricsToken: setting(text("token"), "bearer token that opens /metrics to other machines"),
};
