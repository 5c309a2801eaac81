import { describeProblem, type Logger, type Problem } from "../../base/index.js";
import type { App } from "../feature.js";

/** Prints each problem once, on standard error. A server whose log is JSON writes them there. */
export function printProblems(problems: readonly Problem[], server?: App): void {
  if (server?.settings.logFormat === "json") return void logProblems(problems, server.log);
  const lines = new Set(problems.map((problem) => `${problem.severity}: ${describeProblem(problem)}`));
  for (const line of lines) console.error(line);
}

export function logProblems(problems: readonly Problem[], log: Logger): void {
  for (const problem of problems) log[problem.severity === "error" ? "error" : "warn"](describeProblem(problem));
}
