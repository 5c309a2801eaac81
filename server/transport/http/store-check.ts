import { type Logger, messageOf } from "../../base/index.js";
import type { Store } from "../../store/index.js";

const STORE_WAIT_MS = 2000;

/** Callers need no admission, so they share one query at a time and cannot use up the store's connections. */
export function storeCheck(store: Store, log: Logger): () => Promise<string | undefined> {
  let verdict: Promise<string | undefined> | undefined;
  let isDown = false;
  const judge = async (): Promise<string | undefined> => {
    try {
      await store.promptly(() => store.records("ping").get(""), STORE_WAIT_MS);
      if (isDown) log.info("the store answers again");
      isDown = false;
      return undefined;
    } catch (error) {
      if (!isDown) log.warn(`not ready: ${messageOf(error)}`);
      isDown = true;
      return "The store does not answer.";
    } finally {
      verdict = undefined;
    }
  };
  return () => {
    verdict ??= judge();
    return verdict;
  };
}
