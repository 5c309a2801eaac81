import type { Source } from "../../loader/index.js";
import type { IdentitySettings } from "../identity/resolve.js";
import type { ConfigFile } from "./config-file.js";
import type { CORE_SETTINGS } from "./table.js";
import type { ValuesOf } from "./types.js";

/** The core's settings, with their defaults worked out. */
export interface CoreSettings extends ValuesOf<typeof CORE_SETTINGS> {
  readonly sources: readonly Source[];
  readonly identity: IdentitySettings;
  readonly metadata: ConfigFile["metadata"];
  readonly placeInSettings?: ConfigFile["placeInSettings"];
  readonly auth: "none" | "link" | "oauth";
  /** The settings file, if there is one. */
  readonly configFile?: string;
  readonly dataDir: string;
  readonly cacheDir: string;
  readonly lockFile: string;
}
