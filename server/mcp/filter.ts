import { type Choice, chooser, type Tool } from "../loader/index.js";

const choosers = new WeakMap<Choice, ReturnType<typeof chooser>>();

/** Whether `--only` and `--except` let a tool be served. Their globs are compiled once for a whole catalog. */
export function isChosen(tool: Tool, name: string, choice: Choice): boolean {
  const chooses = choosers.get(choice) ?? chooser(choice);
  choosers.set(choice, chooses);
  return chooses(tool, name);
}
