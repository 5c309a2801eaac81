import { GptserveError, type Location } from "../base/index.js";

/** A piece of a word on a `#!` line. `shell` is syntax that only a shell can carry out, kept as written. */
export type WordPart =
  | { readonly kind: "text"; readonly text: string; readonly quoted: boolean }
  | { readonly kind: "variable"; readonly name: string; readonly quoted: boolean }
  | { readonly kind: "shell"; readonly text: string; readonly quoted: boolean };

export type Word = readonly WordPart[];

const VARIABLE = /\$(?:\{!?([A-Za-z_][\w.-]*)\}|([A-Za-z_]\w*))/y;
const SHELL = /^(?:.*\/)?(?:sh|bash|dash|zsh|ksh|ash)$/;

/** Splits a `#!` line into words by the shell's quoting rules, without substituting anything. */
export function parseCommandLine(line: string, at?: Location): Word[] {
  const words: WordPart[][] = [];
  let word: WordPart[] | undefined;
  let quote = "";
  const add = (part: WordPart): void => {
    word ??= [];
    if (word.length === 0) words.push(word);
    const last = word.at(-1);
    const joins = last?.kind === "text" && part.kind === "text" && last.quoted === part.quoted;
    if (joins) word[word.length - 1] = { ...last, text: last.text + part.text };
    else word.push(part);
  };
  for (let index = 0; index < line.length; index++) {
    const char = line[index] ?? "";
    const quoted = quote !== "";
    VARIABLE.lastIndex = index;
    const variable = char === "$" && quote !== "'" ? VARIABLE.exec(line) : null;
    if (char === quote) quote = "";
    else if (quote === "'") add({ kind: "text", text: char, quoted });
    else if (char === "\\" && (!quoted || /["$`\\]/.test(line[index + 1] ?? ""))) {
      add({ kind: "text", text: line[++index] ?? "", quoted: true });
    } else if (variable) {
      const name = variable[1] ?? variable[2] ?? "";
      add({ kind: "variable", name: /^\w+$/.test(name) ? name : variableName(name), quoted });
      index += variable[0].length - 1;
    } else if (char === "`" || (char === "$" && /[({]/.test(line[index + 1] ?? ""))) {
      const end = endOfSubstitution(line, index);
      add({ kind: "shell", text: line.slice(index, end), quoted });
      index = end - 1;
    } else if (quoted) add({ kind: "text", text: char, quoted });
    else if (char === '"' || char === "'") {
      quote = char;
      add({ kind: "text", text: "", quoted: true });
    } else if (/\s/.test(char)) word = undefined;
    else if (char === "#" && !word) break;
    else add({ kind: /[|&;<>()*?[\]]/.test(char) || (char === "~" && !word) ? "shell" : "text", text: char, quoted });
  }
  if (quote)
    throw new GptserveError("invalid", `the "#!" line has an unclosed ${quote}`, { at, fix: "Close the quote." });
  if (words.length === 0) {
    throw new GptserveError("invalid", 'the "#!" line names no command', {
      at,
      fix: 'Write one, such as "#!/bin/sh".',
    });
  }
  const shell = words.findIndex((parts) => SHELL.test(literalOf(parts) ?? ""));
  const isScript = (index: number): boolean => shell !== -1 && index > shell + 1 && isScriptFlag(words[index - 1]);
  return words.map((parts, index) => (isScript(index) ? [deferVariables(parts)] : parts));
}

function endOfSubstitution(line: string, start: number): number {
  if (line[start] === "`") return line.indexOf("`", start + 1) + 1 || line.length;
  const [open, close] = line[start + 1] === "(" ? "()" : "{}";
  let depth = 0;
  for (let index = start + 1; index < line.length; index++) {
    if (line[index] === open) depth++;
    if (line[index] === close && --depth === 0) return index + 1;
  }
  return line.length;
}

/** A word's text, when it needs no substitution. */
export function literalOf(word: Word | undefined): string | undefined {
  if (!word?.every((part) => part.kind === "text")) return undefined;
  return word.map((part) => part.text).join("");
}

function isScriptFlag(word: Word | undefined): boolean {
  const flag = literalOf(word) ?? "";
  return /^-[a-z]+$/.test(flag) && flag.includes("c");
}

/**
 * In `sh -c "echo ${x}"` the inner shell would read the value as code. So the script gets a quoted
 * reference in place of the value, and that shell takes it from its environment.
 */
function deferVariables(word: Word): WordPart {
  let script = "";
  let quote = "";
  for (const part of word) {
    if (part.kind === "variable") {
      script += `${quote}"\${${part.name}}"${quote}`;
      continue;
    }
    script += part.text;
    for (let index = 0; index < part.text.length; index++) {
      const char = part.text[index];
      if (char === "\\" && quote !== "'") index++;
      else if (char === quote) quote = "";
      else if (!quote && (char === '"' || char === "'")) quote = char;
    }
  }
  return { kind: "text", text: script, quoted: true };
}

/** The upper-case variable that carries an argument. */
export function variableName(argument: string): string {
  return argument.replace(/\W/g, "_").toUpperCase();
}
