import { gzipSync } from "node:zlib";
import { GptserveError } from "../../base/index.js";
import type { Word, WordPart } from "../../language/index.js";
import type { Command } from "../../loader/index.js";
import type { Variables } from "./environment.js";
import type { Launch } from "./protocol.js";

/** From this size a value travels compressed, as upstream's tools expect. */
const PACK_FROM_BYTES = 40_000;
/** Linux refuses a longer variable or argument. */
const LONGEST_VALUE_BYTES = 130_000;

/** A command ready to start. Each substituted value stays within one argument, and no shell reads it. */
export function toLaunch({ words, script }: Command, variables: Variables, stdin?: string): Launch {
  const env = packed(variables, stdin !== undefined);
  const common = { env, stdin, script: script.trim() ? script : undefined, cwd: process.cwd() };
  if (words.some((word) => word.some((part) => part.kind === "shell"))) {
    const line = words.map((word) => word.map((part) => forShell(part)).join("")).join(" ");
    return { ...common, argv: ["/bin/sh", "-c", common.script ? `${line} "$1"` : line, "sh"] };
  }
  const value = (name: string): string | undefined => {
    const text = Object.hasOwn(variables, name) ? variables[name] : undefined;
    if (text && Buffer.byteLength(text) > LONGEST_VALUE_BYTES) throw tooLarge(name);
    return text;
  };
  return { ...common, argv: words.flatMap((word) => substituted(word, value)) };
}

/** As in a shell, a word of only unset variables is no argument at all. */
function substituted(word: Word, value: (name: string) => string | undefined): string[] {
  const pieces = word.map((part) => (part.kind === "variable" ? value(part.name) : part.text));
  return pieces.every((piece) => piece === undefined) ? [] : [pieces.join("")];
}

function forShell(part: WordPart): string {
  if (part.kind === "text") return part.quoted ? `'${part.text.replaceAll("'", "'\\''")}'` : part.text;
  if (part.kind === "variable") return `\${${part.name}+"$${part.name}"}`;
  return part.quoted || part.text.startsWith("${") ? `"${part.text}"` : part.text;
}

function packed(variables: Variables, hasStdin: boolean): Variables {
  const isPlain = (value: string): boolean => value.length * 3 < PACK_FROM_BYTES && !value.includes("\0");
  if (Object.values(variables).every(isPlain)) return variables;
  const env: Variables = {};
  for (const [name, value] of Object.entries(variables)) {
    const isLong = value.length * 3 >= PACK_FROM_BYTES && Buffer.byteLength(value) >= PACK_FROM_BYTES;
    const text = isLong ? JSON.stringify({ _gz: gzipSync(value, { level: 1 }).toString("base64") }) : value;
    if (text.length <= LONGEST_VALUE_BYTES && !text.includes("\0")) env[name] = text;
    else if (hasStdin) continue;
    else if (text.includes("\0")) throw new GptserveError("invalid", `the value of ${name} holds a zero byte`);
    else throw tooLarge(name);
  }
  return env;
}

function tooLarge(name: string): GptserveError {
  return new GptserveError("limit", `the value of ${name} is too large for a command's environment or arguments`, {
    fix: 'Send less, or let the tool read its input with "Stdin: true".',
  });
}
