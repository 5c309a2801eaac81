import { flag, setting } from "../../core/settings/types.js";

export const PROMPTS_SETTINGS = {
  handOff: setting(flag, "with no model configured, fail instead of handing a prompt to the calling model", true),
};
