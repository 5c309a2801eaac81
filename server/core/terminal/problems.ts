import { describeProblem, type Logger, type Problem } from "../../base/index.js";

/** Prints each problem once, on standard error. */
export function printProblems(problems: readonly Problem[]): void {
  const lines = new Set(problems.map((problem) => `${problem.severity}: ${describeProblem(problem)}`));
  for (const line of lines) console.error(line);
}

export function logProblems(problems: readonly Problem[], log: Logger): void {
  for (const problem of problems) log[problem.severity === "error" ? "error" : "warn"](describeProblem(problem));
}
