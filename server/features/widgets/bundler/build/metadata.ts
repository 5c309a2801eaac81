import { z } from "zod";
import {
  AN_ORIGIN,
  displayPath,
  GptserveError,
  lineAt,
  messageOf,
  nearest,
  readOrigin,
} from "../../../../base/index.js";
import type { WidgetMetadata } from "../types.js";
import { bundle } from "./bundle.js";
import type { Entry } from "./sources.js";

const origins = z
  .array(
    z
      .string()
      .transform(readOrigin)
      .pipe(z.string(`expected ${AN_ORIGIN}`)),
  )
  .optional();

const csp = z.strictObject({
  connectDomains: origins,
  resourceDomains: origins,
  frameDomains: origins,
  redirectDomains: origins,
});

const props = z.unknown().transform((schema, context) => {
  try {
    if (!(schema instanceof z.ZodObject)) throw new Error("expected a zod object, such as z.object({ … })");
    const { $schema: _dialect, ...jsonSchema } = z.toJSONSchema(schema, { io: "input" });
    return jsonSchema;
  } catch (error) {
    context.addIssue(messageOf(error));
    return z.NEVER;
  }
});

// ChatGPT's limit on the text that it shows around a call.
const status = z.string().max(64).optional();

const metadata = z.strictObject({
  description: z.string().optional(),
  props: props.optional(),
  csp: csp.optional(),
  prefersBorder: z.boolean().optional(),
  domain: z.string().min(1).optional(),
  invoking: status,
  invoked: status,
  exposeAsTool: z.boolean().optional(),
});

/** Evaluates and checks the `widgetMetadata` export. */
export async function readMetadata(entry: Entry): Promise<WidgetMetadata> {
  const [script] = await bundle(`export { widgetMetadata } from ${JSON.stringify(entry.file)};`, entry, {
    build: { ssr: true },
    ssr: { noExternal: true },
  });
  const module: { widgetMetadata: unknown } = await import(
    `data:text/javascript;base64,${Buffer.from(script.code).toString("base64")}`
  ).catch((error: unknown) => {
    const fix = "It runs in Node when the widget is built, so it cannot use the browser.";
    throw invalid(entry, [], `failed: ${messageOf(error)}`, fix);
  });

  const checked = metadata.safeParse(module.widgetMetadata);
  if (checked.success) return checked.data;
  const issue = checked.error.issues[0] as z.core.$ZodIssue;
  const path = issue.path.filter((key) => typeof key === "string");
  if (issue.code !== "unrecognized_keys") throw invalid(entry, path, `is wrong: ${issue.message}`);
  const [key = ""] = issue.keys;
  const known = Object.keys(path.length > 0 ? csp.shape : metadata.shape);
  throw invalid(entry, [...path, key], "is not a known key", `Did you mean "${nearest(key, known)}"?`);
}

const SDK_FONTS = "https://cdn.openai.com";

/** The sheet of @openai/apps-sdk-ui declares remote fonts, and Chromium reports each as blocked even when unused. */
export function withSdkFonts(given: WidgetMetadata, html: string): WidgetMetadata {
  if (!html.includes(`${SDK_FONTS}/common/fonts/`)) return given;
  const resourceDomains = [...(given.csp?.resourceDomains ?? []), SDK_FONTS];
  return { ...given, csp: { ...given.csp, resourceDomains } };
}

function invalid({ file, code }: Entry, path: readonly string[], reason: string, fix?: string): GptserveError {
  const keys = ["widgetMetadata", ...path];
  const offset = keys.reduce((from, key) => Math.max(from, code.indexOf(key, from)), 0);
  return new GptserveError("invalid", `${keys.join(".")} ${reason}`, {
    at: { file: displayPath(file), line: lineAt(code, offset) },
    fix,
  });
}
