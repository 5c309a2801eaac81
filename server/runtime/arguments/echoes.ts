// A model often changes a record that it has read and sends it back, with the keys that we added to the reply.
import { GptserveError, isObject, type JsonObject, tryParseJson } from "../../base/index.js";
import type { ToolOf } from "../../loader/index.js";

const HEADERS_KEY = "gptserve_reply";
const CUT_KEYS = ["gptserve_truncated", "gptserve_more"];

/** The arguments without a reply's headers in their body. Throws if the body holds a cut record. */
export function withoutEchoes({ name, operation: { body } }: ToolOf<"operation">, args: JsonObject): JsonObject {
  if (!body) return args;
  const given = args[body.key];
  // Models often write JSON as a string, but a body that is meant as text may say anything.
  const isJsonText =
    typeof given === "string" && given.includes("gptserve_") && !body.formats[0].shapes.includes("string");
  const value = isJsonText ? tryParseJson(given) : given;
  const marked = objectsIn(value).filter((one) => [HEADERS_KEY, ...CUT_KEYS].some((key) => key in one));
  if (marked.length === 0) return args;
  const cutKey = CUT_KEYS.find((key) => marked.some((one) => key in one));
  if (cutKey) {
    const reason = `"${body.key}" holds "${cutKey}", so it is a cut record, and sending it would lose the rest`;
    throw new GptserveError("invalid", `invalid arguments for "${name}": ${reason}`, {
      fix: "Read the rest of the record and send it whole, or use an operation that takes only the fields that change.",
    });
  }
  const copy = structuredClone(value);
  for (const one of objectsIn(copy)) delete one[HEADERS_KEY];
  return { ...args, [body.key]: copy };
}

function objectsIn(value: unknown): JsonObject[] {
  const found = new Set([value]);
  for (const one of found) {
    if (typeof one !== "object" || one === null) continue;
    for (const child of Object.values(one)) if (typeof child === "object") found.add(child);
  }
  return [...found].filter(isObject);
}
