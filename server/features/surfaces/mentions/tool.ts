import { isObject, type JsonSchema, stringifyJson } from "../../../base/index.js";
import type { App, CatalogDraft } from "../../../core/index.js";
import { handlerTool, isReadOnly, type Tool } from "../../../loader/index.js";
import { plainName, SEARCH_NAMES } from "../../../openapi/index.js";
import { callSchema } from "../../../runtime/index.js";
import { callablesIn, readCorrections } from "../../screens/index.js";
import type { Settings } from "../../settings.js";

export function mentionTool(app: App<Settings>): Tool {
  return handlerTool({
    name: "gptserve_mentions",
    description: "Finds the app's records that a user can @-mention.",
    properties: { query: { type: "string", description: "What the user has typed. It may be empty." } },
    options: { title: "Find records to mention", readOnly: true, openWorld: false, expose: "app" },
    async handle({ query = "" }, { caller, signal }) {
      const { findMentions } = await import("./search.js");
      return { text: stringifyJson({ items: await findMentions(app, String(query), caller, signal) }) };
    },
  });
}

/** Judged by arguments alone: the screens know better, but take seconds for a large API, and the start cannot wait. */
export function maySearch(draft: CatalogDraft, settings: Settings): boolean {
  if (readCorrections(settings).some(({ search }) => search)) return true;
  return [...callablesIn(draft).values()].some(
    ({ tool, isForWidgets }) => isForWidgets && isReadOnly(tool) && takesOnlyText(callSchema(tool)),
  );
}

/** The text may be a field of an argument, such as the body or `filter[search]`. */
function takesOnlyText({ properties, required }: JsonSchema, outer?: string): boolean {
  const needed = Array.isArray(required) ? required : [];
  return Object.entries(isObject(properties) ? properties : {}).some(([key, schema]) => {
    if (needed.some((other) => other !== key)) return false;
    const isText = [key, `${outer}${key}`].some((name) => SEARCH_NAMES.includes(plainName(name)));
    return isText || (outer === undefined && isObject(schema) && takesOnlyText(schema, key));
  });
}
