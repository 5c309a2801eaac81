import { GptserveError, oneLine } from "../../base/index.js";
import type { Keyboard } from "../../core/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import type { Operator, Question } from "../../runtime/index.js";
import { terminalSafe } from "./output.js";
import type { Progress } from "./progress.js";

/** Asks the person at the terminal, one question at a time however many calls run. */
export function terminalOperator(keyboard: Keyboard, progress: Progress): Required<Operator> {
  let queue: Promise<unknown> = Promise.resolve();
  const inTurn = <T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> => {
    const outcome = queue.then(() => {
      signal.throwIfAborted();
      return progress.hiddenDuring(work);
    });
    queue = outcome.catch(() => {});
    return outcome;
  };
  const read = (prompt: string, signal: AbortSignal, hidden = false): Promise<string | undefined> => {
    if (!process.stdin.isTTY) console.error(prompt.trimEnd());
    return keyboard.line(prompt, signal, hidden);
  };
  const ask = async (
    { message, fields, sensitive }: Question,
    signal: AbortSignal,
  ): Promise<Record<string, string>> => {
    if (message) console.error(terminalSafe(message));
    if (fields.length === 0 && process.stdin.isTTY) await read("Press Enter to go on. ", signal);
    const answers: [string, string][] = [];
    for (const field of fields) {
      answers.push([field, (await read(`${oneLine(field)}: `, signal, sensitive)) ?? unanswered(field)]);
    }
    return Object.fromEntries(answers);
  };
  const confirm = async (tool: Tool, input: string, signal: AbortSignal): Promise<boolean> => {
    // Escaped, not stripped or shortened: what is allowed must be what was shown.
    console.error(oneLine(`${displayName(tool)} (${tool.kind}, ${tool.source}) ${input}`));
    return /^y(?:es)?$/i.test((await read("Run it? [y/N] ", signal))?.trim() ?? "");
  };
  return {
    ask: (question, signal) => inTurn(signal, () => ask(question, signal)),
    confirm: (tool, input, signal) => inTurn(signal, () => confirm(tool, input, signal)),
  };
}

function unanswered(field: string): never {
  throw new GptserveError("unavailable", `nobody answered the question for "${oneLine(field)}"`, {
    fix: "Use gptserve run on a terminal, or give the answers as lines on standard input.",
  });
}
