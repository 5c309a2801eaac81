import type { Operator, RunEvent } from "../../runtime/index.js";

/** Keeps what was typed unseen out of progress and events, should a tool print it. */
export class Secrets {
  readonly #values = new Set<string>();

  /** `ask`, noting its sensitive answers. */
  watching(ask: Operator["ask"]): Operator["ask"] {
    return async (question, signal) => {
      const answers = await ask(question, signal);
      for (const answer of question.sensitive ? Object.values(answers) : []) {
        if (answer) this.#values.add(JSON.stringify(answer).slice(1, -1)).add(answer);
      }
      return answers;
    };
  }

  masked(event: RunEvent): RunEvent {
    const mask = (text: string): string =>
      [...this.#values].reduce((rest, value) => rest.replaceAll(value, "***"), text);
    const entries = Object.entries(event).map(([key, value]) => [
      key,
      ["input", "text", "output", "error"].includes(key) ? mask(String(value)) : value,
    ]);
    return Object.fromEntries(entries);
  }
}
