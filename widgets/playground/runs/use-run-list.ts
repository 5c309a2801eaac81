import { useEffect, useState } from "react";
import type { Fields } from "../../kit/host/result.js";
import type { RunStatus } from "../../kit/host/runs.js";

export interface ListedRun {
  readonly id: string;
  readonly tool: string;
  readonly status: RunStatus;
  readonly request: { readonly args: Fields };
  readonly createdAt: number;
}

/** The server's runs, read again each second. Undefined until the first answer. */
export function useRunList(): readonly ListedRun[] | undefined {
  const [runs, setRuns] = useState<readonly ListedRun[]>();
  useEffect(() => {
    let isWanted = true;
    async function poll(): Promise<void> {
      if (!isWanted) return;
      // The banner tells of a server that does not answer.
      const reply = await fetch("/playground/runs")
        .then((response) => response.json() as Promise<{ runs?: ListedRun[] }>)
        .catch(() => undefined);
      if (isWanted && reply?.runs) setRuns(reply.runs);
      setTimeout(poll, 1000);
    }
    void poll();
    return () => {
      isWanted = false;
    };
  }, []);
  return runs;
}
