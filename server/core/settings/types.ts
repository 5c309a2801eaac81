import { resolve } from "node:path";
import { AN_ORIGIN, readOrigin } from "../../base/index.js";

/** How to read one kind of value from a flag, a variable or gptserve.yaml. */
export interface SettingType<Value> {
  /** Stands for the value in help. A type without one is a flag that takes no value. */
  readonly placeholder?: string;
  /** Completes "must be …". */
  readonly expected: string;
  readonly isList?: boolean;
  /** Undefined for a bad value. Relative paths start from `dir`. */
  read(raw: unknown, dir: string): Value | undefined;
}

export const scalar = (raw: unknown): string => (typeof raw === "object" ? "" : String(raw).trim());

export const text = (placeholder: string): SettingType<string> => ({
  placeholder,
  expected: "text",
  read: (raw) => scalar(raw) || undefined,
});

export const folder: SettingType<string> = {
  placeholder: "dir",
  expected: "a path",
  read: (raw, dir) => (scalar(raw) ? resolve(dir, scalar(raw)) : undefined),
};

export const flag: SettingType<boolean> = {
  expected: "true or false",
  read: (raw) =>
    /^(?:true|1|yes|on)$/i.test(scalar(raw)) ? true : /^(?:false|0|no|off)$/i.test(scalar(raw)) ? false : undefined,
};

export const url: SettingType<string> = {
  placeholder: "url",
  expected: "a URL that starts with https:// or http://",
  read: (raw) =>
    /^https?:\/\//i.test(scalar(raw)) && URL.canParse(scalar(raw)) ? scalar(raw).replace(/\/+$/, "") : undefined,
};

export const postgresUrl: SettingType<string> = {
  placeholder: "url",
  expected: "a URL such as postgres://user:password@host/database, with special characters percent-encoded",
  read(raw) {
    // A second "@" after the host means that a "/", "?" or "#" in the password has cut it short.
    const fits = /^postgres(?:ql)?:\/\/[^/?#]*(?:[/?][^@#]*)?$/i.test(scalar(raw));
    return fits && URL.canParse(scalar(raw)) ? scalar(raw) : undefined;
  },
};

export const origin: SettingType<string> = {
  placeholder: "origin",
  expected: AN_ORIGIN,
  read: (raw) => readOrigin(scalar(raw)),
};

/** As a browser sends it: in lower case, and without the scheme's default port. */
export const pageOrigin: SettingType<string> = {
  placeholder: "origin",
  expected: "a web page's origin with no path, such as https://app.example.com or https://*.example.com",
  read(raw) {
    const given = readOrigin(scalar(raw).trim()) ?? "";
    return /^http/i.test(given) && URL.canParse(given) ? new URL(given).origin : undefined;
  },
};

export const port: SettingType<number> = {
  placeholder: "port",
  expected: "a number from 0 to 65535",
  read: (raw) => (/^\d+$/.test(scalar(raw)) && Number(raw) <= 65535 ? Number(raw) : undefined),
};

export const wholeNumber: SettingType<number> = {
  placeholder: "count",
  expected: "a whole number, 0 or more",
  read: (raw) => (/^\d+$/.test(scalar(raw)) ? Number(raw) : undefined),
};

export const amount = (unit: "bytes" | "seconds" | "count"): SettingType<number> => ({
  placeholder: unit,
  expected: {
    bytes: "a size such as 500000 or 16MB",
    seconds: "a number of seconds above 0",
    count: "a whole number above 0",
  }[unit],
  read(raw) {
    const [, digits, suffix = ""] = /^(\d+(?:\.\d+)?) *(?:([kmg])i?b?)?$/i.exec(scalar(raw)) ?? [];
    const value = Number(digits) * 1024 ** (suffix ? "kmg".indexOf(suffix.toLowerCase()) + 1 : 0);
    const fits = unit === "bytes" || (!suffix && (unit === "seconds" || Number.isInteger(value)));
    return fits && value > 0 ? value : undefined;
  },
});

export const choice = <const Choice extends string>(...choices: Choice[]): SettingType<Choice> => ({
  placeholder: choices.join("|"),
  expected: `one of ${choices.join(", ")}`,
  read: (raw) => choices.find((candidate) => candidate === scalar(raw).toLowerCase()),
});

/** A repeated flag, a YAML list, or a variable with commas. */
export const listOf = <Item>(item: SettingType<Item>): SettingType<readonly Item[]> => ({
  placeholder: item.placeholder,
  expected: `${item.expected}, or a list of such`,
  isList: true,
  read(raw, dir) {
    const items = (Array.isArray(raw) ? raw : scalar(raw).split(",")).map((entry) => item.read(entry, dir));
    return items.includes(undefined) ? undefined : (items as Item[]);
  },
});

export interface Setting<Value> {
  readonly type: SettingType<unknown>;
  readonly help: string;
  readonly fallback: Value;
}

export function setting<Value>(type: SettingType<Value>, help: string): Setting<Value | undefined>;
export function setting<Value>(type: SettingType<Value>, help: string, fallback: Value): Setting<Value>;
export function setting<Value>(type: SettingType<Value>, help: string, fallback?: Value): Setting<Value | undefined> {
  return { type, help, fallback };
}

export type SettingTable = Readonly<Record<string, Setting<unknown>>>;
export type ValuesOf<Table extends SettingTable> = { readonly [Name in keyof Table]: Table[Name]["fallback"] };
