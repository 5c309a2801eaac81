// A step's request body. Text templates are taken apart when the file is read, so no value can change their structure.
import { GptserveError, isObject, messageOf, parseJson } from "../base/index.js";
import type { Entry } from "./entry.js";
import { childOf, embeddedText, looksLikeExpression, parsePointer, type Scope } from "./expression.js";
import { jsonPathOf } from "./patterns.js";
import { languageOf, type NameCheck, readTemplate, readText, readValue, type Value } from "./values.js";

export interface Payload {
  /** Only if the step names one. */
  readonly contentType: string | undefined;
  /** Its value is the body's finished text, and not data for the operation to write out. */
  readonly isText: boolean;
  readonly value: Value;
}

type Replacement = (payload: unknown, scope: Scope) => unknown;

export const isForm = (type: string): boolean => /x-www-form-urlencoded/i.test(type);

/** `declaredType` is the operation's own media type. */
export function readPayload(body: Entry, declaredType: string | undefined, check: NameCheck): Payload {
  body.expectKeys(["contentType", "payload", "replacements"]);
  const contentType = body.get("contentType").optionalText();
  const entry = body.get("payload");
  const { value, isText } = readContent(entry, contentType ?? declaredType ?? "application/json", contentType, check);
  const list = body.get("replacements").list();
  if (isText && list[0]) {
    throw list[0].error("replacements need a payload of JSON or form fields", "Put {$expressions} in the text itself.");
  }
  const replacements = list.map((replacement) => readReplacement(replacement, check));
  return {
    contentType,
    isText,
    value: (scope) => replacements.reduce((payload, replace) => replace(payload, scope), value(scope)),
  };
}

function readContent(
  entry: Entry,
  type: string,
  ownType: string | undefined,
  check: NameCheck,
): Pick<Payload, "value" | "isText"> {
  const text = entry.value;
  if (typeof text !== "string") return { value: readValue(entry, check), isText: false };
  if (looksLikeExpression(text)) return { value: readValue(entry.holding(text.trim()), check), isText: false };
  const isJson = /[/+]json\s*(?:;|$)/i.test(type);
  if (isForm(type) && (ownType || !/^\s*\{\s*"/.test(text)))
    return { value: readForm(entry, text, check), isText: false };
  if (isJson || isForm(type) || /^multipart\//i.test(type)) {
    return { value: readValue(entry.holding(parseJsonTemplate(entry, text)), check), isText: false };
  }
  const template = readTemplate(entry, text, check);
  const value: Value = (scope) => {
    let written = "";
    return template
      .map((part) => {
        if (typeof part !== "string") return escapeFor(type, written, embeddedText(part, scope));
        written += part;
        return part;
      })
      .join("");
  };
  return { value, isText: true };
}

/** `written` is the template's own text so far. */
function escapeFor(type: string, written: string, text: string): string {
  if (/json/i.test(type)) {
    // Lines of JSON: inside a string, or as one.
    const inString = (written.replace(/\\./gs, "").match(/"/g)?.length ?? 0) % 2 === 1;
    if (inString) return JSON.stringify(text).slice(1, -1);
    return /^(?:-?\d+(?:\.\d+)?|true|false|null)$/.test(text) ? text : JSON.stringify(text);
  }
  if (!/xml|html/i.test(type)) return text;
  const escaped = text.replace(/[&<>"'\r]/g, (char) => `&#${char.charCodeAt(0)};`).replace(/&#(38|60|62|34);/g, named);
  const inCdata = written.lastIndexOf("<![CDATA[") > written.lastIndexOf("]]>");
  return inCdata ? `]]>${escaped}<![CDATA[` : escaped;
}

const named = (_: string, code: string): string => `&${{ 38: "amp", 60: "lt", 62: "gt" }[code] ?? "quot"};`;

/** An expression outside quotes becomes a string that is only that expression, which keeps its value's type. */
function parseJsonTemplate(entry: Entry, text: string): unknown {
  const json = text.replace(/"(?:\\.|[^"\\])*"|\{ *(\$[^{}]*)\}/gs, (whole, bare: string | undefined) =>
    bare ? JSON.stringify(bare.trim()) : whole,
  );
  try {
    return parseJson(json);
  } catch (error) {
    throw entry.error(`the payload is not valid JSON: ${messageOf(error)}`, "Correct it, or give its contentType.");
  }
}

function readForm(entry: Entry, text: string, check: NameCheck): Value {
  // Form decoding, which leaves an expression as it is.
  const decode = (piece: string): string =>
    piece.replace(/\{\$[^{}]*\}|[^{]+/g, (run) =>
      run.startsWith("{") ? run : (new URLSearchParams(`v=${run}`).get("v") ?? ""),
    );
  const pairs = text
    .split("&")
    .map((pair) => pair.trim())
    .filter(Boolean)
    .map((pair) => {
      const [name = "", value = ""] = pair.split(/=(.*)/s, 2);
      return [readText(entry, decode(name), check), readValue(entry.holding(decode(value)), check)] as const;
    });
  return (scope) => {
    const fields = new Map<unknown, unknown>();
    for (const [name, value] of pairs.map((pair) => pair.map((half) => half(scope)))) {
      if (name === undefined || value === undefined) continue;
      fields.set(name, fields.has(name) ? [fields.get(name), value].flat() : value);
    }
    return Object.fromEntries(fields);
  };
}

function readReplacement(entry: Entry, check: NameCheck): Replacement {
  entry.expectKeys(["target", "targetSelectorType", "value"]);
  const [target, type] = [entry.get("target"), entry.get("targetSelectorType")];
  if (entry.get("value").value === undefined) throw entry.error('a replacement has no "value"', "Add it.");
  const value = readValue(entry.get("value"), check);
  const guessed = target.text().startsWith("$") ? "jsonpath" : "jsonpointer";
  const isPointer = (type.isGiven ? languageOf(type, ["jsonpath", "jsonpointer"]) : guessed) === "jsonpointer";
  const pointer = isPointer ? target.placing(() => parsePointer(target.text())) : [];
  const query = isPointer ? undefined : target.placing(() => jsonPathOf(readTemplate(target, target.text(), check)));
  return (payload, scope) => {
    const replacement = value(scope);
    if (replacement === undefined) return payload;
    const paths = query ? query(scope)(payload).map(({ path }) => path.map(String)) : [pointer];
    if (paths.length === 0)
      throw new GptserveError("invalid", `the payload has nothing at ${target.text()} to replace`);
    return paths.reduce((result, path) => withValueAt(result, path, replacement), payload);
  };
}

/** A changed copy, since the payload may be an input or another step's output. */
function withValueAt(holder: unknown, [key, ...rest]: readonly string[], value: unknown): unknown {
  if (key === undefined) return value;
  const child = withValueAt(childOf(holder, key), rest, value);
  if (!Array.isArray(holder)) return { ...(isObject(holder) ? holder : {}), [key]: child };
  const index = key === "-" ? holder.length : /^\d+$/.test(key) ? Number(key) : Infinity;
  if (index > holder.length)
    throw new GptserveError("invalid", `a list in the payload has no item "${key}" to replace`);
  return [...holder.slice(0, index), child, ...holder.slice(index + 1)];
}
