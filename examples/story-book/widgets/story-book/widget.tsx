import { useOwnProgress, useToolResult, type WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { type Book, useMaking, useSavedBook } from "../_book/books.js";
import { Reader } from "../_book/reader.js";

export const widgetMetadata: WidgetMetadata = {
  description: "A picture book whose pages fill in as they are made. The user reads it here, so do not retell it.",
  prefersBorder: true,
  invoking: "Fetching paper and paints",
  invoked: "Here is your book",
};

export default function StoryBook(): ReactNode {
  const { run, output, error } = useToolResult<Book>();
  const bookId = output?.bookId ?? run?.id;
  useOwnProgress();

  // The kit follows the run that this call started. A book that was opened unfinished has an earlier one.
  const earlier = useMaking(output);
  const making = run ? { status: run.status, fileCount: run.files.length } : earlier;
  const saved = useSavedBook(output?.finished ? undefined : bookId, making);
  const book = output?.finished ? output : (saved.book ?? output);
  const stop = run && !output && !error && (
    <button type="button" onClick={() => run.cancel()}>
      Stop
    </button>
  );

  return (
    <main>
      {book && <Reader book={book} status={making?.status} action={stop} />}
      {!book && !error && (
        <>
          <header>
            <h1>Your story book</h1>
            {stop}
          </header>
          <p className="note empty waiting" role="status">
            {run ? "The writer is thinking of a story…" : "Opening…"}
          </p>
        </>
      )}
      {error && <p role="alert">{error}</p>}
    </main>
  );
}
