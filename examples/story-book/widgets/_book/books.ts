import { useToolCaller } from "gptserve/widget";
import { useEffect, useState } from "react";

export interface Summary {
  /** Also the id of the run that makes the book. */
  bookId: string;
  title: string;
  finished: boolean;
  pagesDone: number;
  pageCount: number;
  cover?: string;
}

export interface Book extends Summary {
  pages: { number: number; text?: string; picture?: string }[];
}

/** What became of a book's run. The status is "unknown" once the run has expired. */
export interface Making {
  status: string;
  /** Grows as pages are saved. */
  fileCount: number;
}

export const isGoing = (status?: string): boolean => status === "queued" || status === "running";

/** Follows the run of an unfinished book. Only the run knows whether more pages will come. */
export function useMaking(book: Summary | undefined): Making | undefined {
  const call = useToolCaller();
  const [making, setMaking] = useState<Making>();
  const runId = book?.finished ? undefined : book?.bookId;

  useEffect(() => {
    let wanted = true;
    async function follow(waitSeconds: number): Promise<void> {
      const { output, error } = await call("gptserve_run_status", { runId, waitSeconds });
      const { status = "unknown", files = [] } = (output ?? {}) as { status?: string; files?: unknown[] };
      if (!wanted) return;
      setMaking({ status, fileCount: files.length });
      if (isGoing(status)) follow(2);
      // The server may be restarting, and the run will then go on.
      else if (error && !/no such run/i.test(error)) setTimeout(() => wanted && follow(0), 5000);
    }
    if (runId) follow(0);
    return () => {
      wanted = false;
    };
  }, [call, runId]);
  return making;
}

/** The saved book, read again whenever its run moves on. A failed read keeps what was read before. */
export function useSavedBook(bookId: string | undefined, making?: Making): { book?: Book; error?: string } {
  const call = useToolCaller();
  const [read, setRead] = useState<{ book?: Book; error?: string }>({});
  const stamp = `${making?.status} ${making?.fileCount}`;

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new stamp is the reason to read again
  useEffect(() => {
    if (!bookId) return;
    let wanted = true;
    call("open_story_book", { bookId }).then(({ output, error }) => {
      if (wanted) setRead((last) => (output ? { book: output as unknown as Book } : { ...last, error }));
    });
    return () => {
      wanted = false;
    };
  }, [call, bookId, stamp]);
  return read;
}

export function describe({ finished, pagesDone, pageCount }: Summary, status?: string): string {
  if (finished) return pageCount === 1 ? "1 page" : `${pageCount} pages`;
  const ended = { failed: "Failed", cancelled: "Cancelled" }[status as string] ?? "Unfinished";
  return `${isGoing(status) ? "Being made" : ended} · ${pagesDone} of ${pageCount} pages`;
}
