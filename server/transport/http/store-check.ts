import { type Logger, messageOf, untilAborted } from "../../base/index.js";

const STORE_WAIT_MS = 2000;

/** Callers need no admission, so they share one `ping` at a time and cannot use up the store's connections. */
export function storeCheck(ping: () => Promise<unknown>, log: Logger): () => Promise<string | undefined> {
  let verdict: Promise<string | undefined> | undefined;
  let isDown = false;
  const judge = async (answer: Promise<unknown>): Promise<string | undefined> => {
    const deadline = AbortSignal.timeout(STORE_WAIT_MS);
    try {
      await untilAborted(answer, deadline);
      if (isDown) log.info("the store answers again");
      isDown = false;
      return undefined;
    } catch (error) {
      const cause = deadline.aborted ? `the store gave no answer in ${STORE_WAIT_MS / 1000} s` : messageOf(error);
      if (!isDown) log.warn(`not ready: ${cause}`);
      isDown = true;
      return "The store does not answer.";
    }
  };
  return () => {
    verdict ??= judge(
      ping().finally(() => {
        verdict = undefined;
      }),
    );
    return verdict;
  };
}
