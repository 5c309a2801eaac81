import type { Logger } from "../../base/index.js";

/** Prints `greeting`, waits for a signal or for `ended`, closes, and exits. */
export async function runUntilStopped(
  greeting: string,
  close: () => Promise<void>,
  log: Logger,
  ended?: Promise<string>,
): Promise<never> {
  const stopped = new Promise<string>((resolve) => {
    // Ctrl-C under npm arrives twice, so a second signal must not cut the shutdown short.
    for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, resolve);
    void ended?.then(resolve);
  });
  console.log(greeting);
  log.info(`stopping on ${await stopped}`);
  await close();
  process.exit(0);
}
