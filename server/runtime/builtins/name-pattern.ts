import { GptserveError } from "../../base/index.js";

type Step = "*" | ((letter: string) => boolean);

const LONGEST_PATTERN = 1024;

/**
 * A shell pattern for one name: `*`, `?`, `[a-z]`, `[^a-z]` and `\`, minding case.
 * Glob libraries compile to regular expressions, which a model's pattern could make backtrack for ever.
 */
export function nameMatcher(pattern: string): (name: string) => boolean {
  if (pattern.length > LONGEST_PATTERN) throw new GptserveError("invalid", "the pattern is longer than any name");
  const steps = (pattern.match(/\[(?:\\.|[^\]\\])+\]|\\.|./gsu) ?? []).map(toStep);
  return (name) => {
    const letters = [...name];
    // reached[n]: the steps so far can use up exactly n letters.
    let reached = [true, ...letters.map(() => false)];
    for (const step of steps) {
      const first = reached.indexOf(true);
      if (first === -1) return false;
      reached = reached.map((_, n, before) =>
        step === "*" ? n >= first : before[n - 1] === true && step(letters[n - 1] ?? ""),
      );
    }
    return reached.at(-1) === true;
  };
}

function toStep(token: string): Step {
  if (token === "*") return token;
  if (token === "?") return () => true;
  if (token === "[" || token === "\\") throw new GptserveError("invalid", `the pattern has an unfinished ${token}`);
  if (!token.startsWith("[")) return (letter) => letter === token.replace(/^\\/, "");
  const negated = token[1] === "^";
  const ranges = [...token.slice(negated ? 2 : 1, -1).matchAll(/\\?(.)(?:-\\?(.))?/gsu)];
  return (letter) => ranges.some(([, low = "", high = low]) => low <= letter && letter <= high) !== negated;
}
