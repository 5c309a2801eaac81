const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

export const LONGEST_PAUSE_MS = 60_000;

/** The wait that `x-ratelimit-reset-*` asks for. Each limit has such a header, also one that was not reached. */
export function untilReset(headers: Headers): number | undefined {
  const limits = [...headers].flatMap(([name, value]) => {
    const waitMs = name.startsWith("x-ratelimit-reset-") ? durationOf(value) : undefined;
    return waitMs === undefined ? [] : { waitMs, left: headers.get(name.replace("reset", "remaining")) };
  });
  const reached = limits.filter(({ left }) => left === "0");
  // One of the limits was reached: with no word on which, a near one, or else the nearest.
  const open = limits.filter(({ left }) => left === null);
  const near = limits.filter(({ waitMs }) => waitMs <= LONGEST_PAUSE_MS);
  const waits = (found: typeof limits): number[] => found.map(({ waitMs }) => waitMs);
  if (reached.length + near.length > 0) return Math.max(...waits(reached.length > 0 ? reached : near));
  return open.length > 0 ? Math.min(...waits(open)) : undefined;
}

/** Reads "20ms", "1m30.5s", or a number of seconds. */
function durationOf(text: string): number | undefined {
  if (/^\d+(?:\.\d+)?$/.test(text)) return Number(text) * 1000;
  if (!/^(?:\d+(?:\.\d+)?(?:ms|s|m|h))+$/.test(text)) return undefined;
  const parts = [...text.matchAll(/([\d.]+)([a-z]+)/g)];
  return parts.reduce((sum, [, amount, unit = ""]) => sum + Number(amount) * (UNIT_MS[unit] ?? 0), 0);
}
