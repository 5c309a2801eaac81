// Reads the option `actions`.
import { type Fields, isBlank, isFields, type Options, valueAt } from "./data.js";
import { formatValue, labelOf } from "./format.js";

export type Action = Fields & { readonly tool: string };

export function actionsOf(options: Options): Action[] {
  const actions: unknown[] = Array.isArray(options.actions) ? options.actions : [];
  return actions.filter((action): action is Action => isFields(action) && typeof action.tool === "string");
}

/** Fills each `{field}` from the row. A lone `{field}` keeps the value's type. */
export function fill(template: unknown, row: Fields): unknown {
  if (Array.isArray(template)) return template.map((part) => fill(part, row));
  if (isFields(template))
    return Object.fromEntries(Object.entries(template).map(([key, part]) => [key, fill(part, row)]));
  if (typeof template !== "string") return template;
  if (/^\{[^{}]+\}$/.test(template)) return valueAt(row, template.slice(1, -1));
  return template.replace(/\{([^{}]+)\}/g, (_, path: string) => formatValue(valueAt(row, path)));
}

export function applies({ when }: Action, row: Fields): boolean {
  if (typeof when !== "string") return true;
  const value = valueAt(row, when.replace(/^!/, ""));
  return (!!value && !isBlank(value)) !== when.startsWith("!");
}

export const nameOf = (action: Action): string => formatValue(action.label) || labelOf(action.tool);
