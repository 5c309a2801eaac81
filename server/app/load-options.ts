import type { LoadOptions } from "../loader/index.js";
import type { Settings } from "./settings.js";

export function loadOptionsOf(settings: Settings): LoadOptions {
  return {
    limits: settings,
    defaults: { baseUrl: settings.baseUrl },
    metadata: settings.metadata,
  };
}
