import { useWidgetOptions } from "gptserve/widget";
import { useMemo } from "react";
import { type Fields, isFields } from "../_shared/data.js";
import { useFormat } from "./format.js";

/** Translates an English text, and fills each `{name}` in it. A number is written as the locale writes it. */
export type Label = (english: string, values?: Readonly<Record<string, string | number>>) => string;

/** The texts of the option `labels` that apply, weakest first: those for every locale, for `pt`, for `pt-BR`. */
function textsFor(labels: unknown, locale: string): Map<string, string> {
  if (!isFields(labels)) return new Map();
  const own = `${locale.toLowerCase()}-`;
  const sets = Object.keys(labels)
    .filter((tag) => own.startsWith(`${tag.toLowerCase().replaceAll("_", "-")}-`))
    .sort((a, b) => a.length - b.length)
    .map((tag) => labels[tag]);
  const entries = [labels, ...sets].filter(isFields).flatMap((set) => Object.entries(set));
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
}

export function useLabels(): Label {
  const { labels } = useWidgetOptions<Fields>();
  const format = useFormat();
  return useMemo(() => {
    const texts = textsFor(labels, format.locale);
    return (english, values) => {
      const text = texts.get(english) ?? english;
      if (!values) return text;
      return text.replace(/\{(\w+)\}/g, (whole, name: string) => {
        const value = Object.hasOwn(values, name) ? values[name] : undefined;
        return typeof value === "number" ? format.number(value) : (value ?? whole);
      });
    };
  }, [labels, format]);
}
