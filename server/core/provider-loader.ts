import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { codeOf } from "../base/index.js";
import { parseReference } from "../language/index.js";
import { loadEntry, type Tool } from "../loader/index.js";
import { providerToolOf } from "../model/index.js";
import type { RuntimeOptions } from "../runtime/index.js";
import { loadOptionsOf } from "./load-options.js";
import type { CoreSettings } from "./settings/settings.js";

/** Looks for a provider in the file that names it, then beside that file, then from the working folder. */
export function providerLoader(settings: CoreSettings): RuntimeOptions["loadTool"] {
  const load = async (source: string, subTool?: string): Promise<Tool> =>
    (await loadEntry(source, { ...loadOptionsOf(settings), subTool })).tool;
  return async (reference, from) => {
    const { target, selector } = parseReference(reference, from.at());
    const isOwnersPath = reference === providerToolOf(settings.defaultModel ?? "") && existsSync(target);
    if (isOwnersPath) return load(reference);
    try {
      return await load(from.source, reference);
    } catch (error) {
      if (codeOf(error) !== "not_found") throw error;
    }
    const beside = resolve(from.dir, target);
    if (existsSync(beside)) return load(beside, selector);
    const isRelativeUrl = /^https?:/.test(from.source) && /^\.\.?\/|^[^/]*\.gpt$/.test(target);
    return isRelativeUrl ? load(new URL(target, from.source).href, selector) : load(reference);
  };
}
