import { describeProblem, type Problem } from "../base/index.js";

/** Prints each problem once, on standard error. */
export function printProblems(problems: readonly Problem[]): void {
  const lines = new Set(problems.map((problem) => `${problem.severity}: ${describeProblem(problem)}`));
  for (const line of lines) console.error(line);
}
