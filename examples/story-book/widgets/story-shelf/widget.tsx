import { useCallTool, useFileUrl, useToolResult, type WidgetMetadata } from "gptserve/widget";
import { type ReactNode, useEffect, useState } from "react";
import { describe, isGoing, type Summary, useMaking, useSavedBook } from "../_book/books.js";
import { Reader } from "../_book/reader.js";
import "./shelf.css";

export const widgetMetadata: WidgetMetadata = {
  description: "The user's story books, finished or not. They can open and read any of them here.",
  prefersBorder: true,
  invoking: "Looking at the shelf",
  invoked: "Here is your shelf",
};

/** For the button that takes the keyboard's focus when the view changes. */
const focus = (button: HTMLButtonElement | null): void => button?.focus();

function Cover({ listed, focused, open }: { listed: Summary; focused: boolean; open(): void }): ReactNode {
  const fileUrl = useFileUrl();
  const making = useMaking(listed);
  const { book } = useSavedBook(making?.fileCount ? listed.bookId : undefined, making);
  const cover = book?.pages[0]?.picture ?? listed.cover;
  return (
    <button type="button" onClick={open} ref={focused ? focus : undefined}>
      <span className={isGoing(making?.status) ? "cover waiting" : "cover"}>
        {cover && fileUrl(cover) && <img src={fileUrl(cover)} alt="" loading="lazy" />}
      </span>
      <strong>{listed.title}</strong>
      <small>{describe(book ?? listed, making?.status)}</small>
    </button>
  );
}

function Opened({ listed, close }: { listed: Summary; close(): void }): ReactNode {
  const making = useMaking(listed);
  const { book, error } = useSavedBook(listed.bookId, making);
  const back = (
    <button type="button" onClick={close} ref={focus}>
      Back to the shelf
    </button>
  );
  if (book) return <Reader book={book} status={making?.status} action={back} />;
  return (
    <>
      <header>
        <h1>{listed.title}</h1>
        {back}
      </header>
      {error ? <p role="alert">{error}</p> : <p className="note empty waiting">Opening…</p>}
    </>
  );
}

export default function StoryShelf(): ReactNode {
  const { output, error } = useToolResult<{ books: Summary[] }>();
  const { call: list, output: fresh } = useCallTool<{ books: Summary[] }>("show_story_shelf");
  const [chosen, choose] = useState<{ book: Summary; isOpen: boolean }>();
  const books = (fresh ?? output)?.books;
  const isShown = Boolean(output) && !chosen?.isOpen;

  // A chat that is opened again replays the old result, whose links may have expired.
  useEffect(() => {
    if (isShown) list({});
  }, [isShown, list]);

  if (chosen?.isOpen) {
    return (
      <main>
        <Opened listed={chosen.book} close={() => choose({ ...chosen, isOpen: false })} />
      </main>
    );
  }
  return (
    <main>
      <header>
        <h1>Your story shelf</h1>
      </header>
      {error && <p role="alert">{error}</p>}
      {!books && !error && <p className="note empty waiting">Looking at the shelf…</p>}
      {books?.length === 0 && <p className="note empty">No books yet. Ask for a story about anything you like.</p>}
      <ul className="shelf">
        {books?.map((book) => (
          <li key={book.bookId}>
            <Cover
              listed={book}
              focused={book.bookId === chosen?.book.bookId}
              open={() => choose({ book, isOpen: true })}
            />
          </li>
        ))}
      </ul>
    </main>
  );
}
