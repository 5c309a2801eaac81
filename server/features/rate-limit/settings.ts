import { setting, wholeNumber } from "../../core/settings/types.js";

export const RATE_LIMIT_SETTINGS = {
  rateLimit: setting(wholeNumber, "requests a minute for each caller; 0 for no limit", 1200),
  signInRateLimit: setting(wholeNumber, "sign-in and secret forms a minute for each address; 0 for no limit", 120),
};
