import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { messageOf, pretty } from "../format.js";

export interface Field {
  readonly name: string;
  readonly kind: "text" | "number" | "choice" | "json";
  readonly type: string;
  readonly required: boolean;
  readonly description?: string;
  readonly placeholder?: string;
  readonly choices: readonly unknown[];
}

/** What is typed in each field. A choice is held as JSON, which tells `1` from `"1"`. */
export type Texts = ReadonlyMap<string, string>;

export function fieldsIn(schema: Fields): Field[] {
  const required = Array.isArray(schema.required) ? schema.required : [];
  return Object.entries(fieldsOf(schema.properties) ?? {}).map(([name, property]) => {
    const own = fieldsOf(property) ?? {};
    const shared = fieldsOf(schema.$defs)?.[String(own.$ref).replace("#/$defs/", "")];
    const { type: types, enum: listed, description, default: preset } = { ...fieldsOf(shared), ...own };
    const type = [types ?? "JSON"]
      .flat()
      .filter((one) => one !== "null")
      .join(" or ");
    const choices = Array.isArray(listed) ? listed : type === "boolean" ? [true, false] : [];
    return {
      name,
      type,
      choices,
      kind: choices.length > 0 ? "choice" : kindOf(type),
      required: required.includes(name),
      description: typeof description === "string" ? description : undefined,
      placeholder: preset === undefined ? undefined : pretty(preset),
    };
  });
}

function kindOf(type: string): Field["kind"] {
  if (type === "string") return "text";
  return type === "number" || type === "integer" ? "number" : "json";
}

export function parseJson(text: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new Error(`${what} is not valid JSON: ${messageOf(error)}`);
  }
}

export function parseArguments(text: string): Fields {
  const input = fieldsOf(parseJson(text.trim() || "{}", "The input"));
  if (!input) throw new Error("The input must be a JSON object.");
  return input;
}

/** An empty field is left out. */
export function toInput(fields: readonly Field[], texts: Texts): Fields {
  return Object.fromEntries(
    fields.flatMap(({ name, kind }) => {
      const text = texts.get(name);
      if (!text) return [];
      return [[name, kind === "text" ? text : kind === "number" ? Number(text) : parseJson(text, name)]];
    }),
  );
}

export function toTexts(fields: readonly Field[], input: Fields): Texts {
  const given = fields.filter(({ name }) => Object.hasOwn(input, name));
  return new Map(
    given.map(({ name, kind }) => [name, kind === "text" ? pretty(input[name]) : JSON.stringify(input[name])]),
  );
}
