import { basename, resolve } from "node:path";
import { type Problem, shorten, toProblem, VERSION } from "../../base/index.js";
import type { Program } from "../../loader/index.js";
import { type GivenValue, type IdentityKey, isUrl, MAX_TITLE_LENGTH } from "./given.js";
import { loadIcon } from "./icon.js";
import type { AppIdentity } from "./types.js";

/** What the owner says about the app, before defaults. */
export interface IdentitySettings {
  readonly given: Partial<AppIdentity>;
  /** The name of the app's folder. */
  readonly folder?: string;
  readonly iconFile?: string;
  readonly problems: readonly Problem[];
}

/** The first value of a key wins. A bad icon is a problem, like a broken widget, and the app is served without it. */
export async function resolveIdentity(values: readonly GivenValue[], dir?: string): Promise<IdentitySettings> {
  const find = (wanted: IdentityKey): GivenValue | undefined =>
    values.find(({ key, value }) => key === wanted && value);
  const problems = values.flatMap(({ warning }) => warning ?? []);
  const { value: path, at } = find("icon") ?? {};
  const icon = path ? await loadIcon(path).catch((error) => void problems.push(toProblem(error, at))) : undefined;
  return {
    given: {
      name: find("name")?.value,
      title: find("title")?.value,
      version: find("version")?.value,
      description: find("description")?.value,
      instructions: find("instructions")?.value,
      brandColor: find("brandColor")?.value,
      icon,
    },
    folder: dir && basename(resolve(dir)),
    iconFile: path && !isUrl(path) ? path : undefined,
    problems,
  };
}

/** The identity with its defaults. */
export function appIdentity({ given, folder }: IdentitySettings, program: Program): AppIdentity {
  const { name = "gptserve", version = VERSION } = given;
  const title = given.title ?? given.name ?? shorten(onlyApiTitle(program) || folder || name, MAX_TITLE_LENGTH);
  return { ...given, name, version, title };
}

function onlyApiTitle({ tools }: Program): string | undefined {
  const ofApis = tools.flatMap((tool) => (tool.kind === "operation" ? [tool.api.title] : []));
  const ofWorkflows = tools.flatMap((tool) => (tool.kind === "workflow" ? [tool.fileTitle] : []));
  const [title, other] = new Set(ofApis.length > 0 ? ofApis : ofWorkflows);
  return other === undefined ? title?.trim().replace(/\s+/g, " ") : undefined;
}
