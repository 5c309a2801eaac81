import { GptserveError, type Location } from "../base/index.js";

/** One `VALUE as name` of a `with` list. */
export interface Binding {
  readonly value: string;
  /** Set when the value is `${NAME}` or `$NAME`, which stands for an argument of the referring tool. */
  readonly variable?: string;
  readonly name?: string;
}

/** `[SELECTOR from] TARGET [as ALIAS] [checked with VALUE] [with BINDING and …]` */
export interface Reference {
  readonly text: string;
  /** A tool of the same file, a built-in, or a source. */
  readonly target: string;
  /** The name or glob before `from`. */
  readonly selector?: string;
  /** All that stands before `as` or `with`, in case it is simply a tool's name that holds "from". */
  readonly subject: string;
  readonly alias?: string;
  readonly check?: string;
  /** `"*"` passes the whole input on. */
  readonly bindings?: readonly Binding[] | "*";
}

// A quote opens only at the start of a word, so that "Bob's tool" is plain text.
const QUOTED = /(?<![^\s,])(?:"(?:[^"\\]|\\.)*"|'[^']*')(?![^\s,])/.source;
const LIST_ENTRY = new RegExp(`(?:${QUOTED}|[^,])+`, "g");
const WORD = new RegExp(`${QUOTED}|\\S+`, "g");

export function splitList(value: string): string[] {
  return (value.match(LIST_ENTRY) ?? []).map((entry) => entry.trim()).filter(Boolean);
}

function unquote(word: string): string {
  if (/^".*"$/s.test(word)) return word.slice(1, -1).replace(/\\(.)/gs, "$1");
  return /^'.*'$/s.test(word) ? word.slice(1, -1) : word;
}

export function parseReference(text: string, at?: Location): Reference {
  const words: string[] = text.match(WORD) ?? [];
  const refuse = (reason: string): never => {
    throw new GptserveError("invalid", `the reference "${text}" ${reason}`, {
      at,
      fix: "Write [NAME from] SOURCE [as ALIAS] [with VALUE as ARGUMENT and …].",
    });
  };
  const takeFrom = (keyword: string): string[] | undefined => {
    const index = words.indexOf(keyword);
    if (index === -1) return undefined;
    const [, ...taken] = words.splice(index);
    return taken.length > 0 ? taken : refuse(`has nothing after "${keyword}"`);
  };
  const checked = words.findIndex((word, index) => word === "checked" && words[index + 1] === "with");
  const check =
    checked === -1 ? undefined : (words.splice(checked, 3)[2] ?? refuse('has nothing after "checked with"'));
  const bound = takeFrom("with");
  const alias = takeFrom("as");
  const subject = words.join(" ");
  const source = takeFrom("from");
  if (words.length === 0) refuse("names no tool");
  return {
    text,
    subject,
    target: unquote((source ?? words).join(" ")),
    selector: source && unquote(words.join(" ")),
    alias: alias && unquote(alias.join(" ")),
    check: check && unquote(check),
    bindings: bound && (bound.join() === "*" ? "*" : parseBindings(bound, refuse)),
  };
}

function parseBindings(words: readonly string[], refuse: (reason: string) => never): Binding[] {
  const bindings: Binding[] = [];
  for (let index = 0; index < words.length; index++) {
    if (words[index] === "and") continue;
    const value = unquote(words[index] ?? "");
    const variable = /^\$(?:\{([^}]+)\}|([A-Za-z_][\w.-]*))$/.exec(value);
    const named = words[index + 1] === "as";
    if (named) index += 2;
    const name = named ? unquote(words[index] ?? refuse('has nothing after "as"')) : undefined;
    bindings.push({ value, variable: variable?.[1] ?? variable?.[2], name });
  }
  return bindings;
}

/** The text of a reference to one tool of the same file. */
export function formatReference({ target, alias, check, bindings }: Reference): string {
  const bound = bindings === "*" ? ["*"] : bindings?.map(({ value, name }) => phrase(value, "as", name));
  const parts = [phrase(target, "as", alias), check && `checked with ${quote(check)}`];
  return [...parts, bound && `with ${bound.join(" and ")}`].filter(Boolean).join(" ");
}

function phrase(first: string, keyword: string, second: string | undefined): string {
  return second === undefined ? quote(first) : `${quote(first)} ${keyword} ${quote(second)}`;
}

function quote(text: string): string {
  const isPlain = /^[\w.${}/-]+$/.test(text) && !/^(?:from|as|with|and|checked)$/.test(text);
  return isPlain ? text : `"${text.replace(/["\\]/g, "\\$&")}"`;
}
