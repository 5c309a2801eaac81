import { useFileUrl, useModelContext } from "gptserve/widget";
import { type ReactNode, useEffect, useState } from "react";
import { type Book, describe, isGoing } from "./books.js";
import "./book.css";

interface Props {
  book: Book;
  /** Of the book's run. */
  status?: string;
  /** A button for the heading. */
  action?: ReactNode;
}

/** An open book. Pages that are not made yet have their place, and fill in as they arrive. */
export function Reader({ book, status, action }: Props): ReactNode {
  const fileUrl = useFileUrl();
  const [number, setNumber] = useState(1);
  const { title, pages, pageCount } = book;
  const { text, picture } = pages[number - 1] ?? {};
  // A picture has no URL once its run has expired.
  const url = picture && fileUrl(picture);
  const going = isGoing(status);
  useModelContext({ bookId: book.bookId, title, openAtPage: number });

  useEffect(() => {
    function turn({ key, altKey, metaKey }: KeyboardEvent): void {
      const step = { ArrowLeft: -1, ArrowRight: 1, Home: -pageCount, End: pageCount }[key];
      if (step && !altKey && !metaKey) setNumber((now) => Math.min(pageCount, Math.max(1, now + step)));
    }
    addEventListener("keydown", turn);
    return () => removeEventListener("keydown", turn);
  }, [pageCount]);

  // aria-disabled, since a disabled button would drop the keyboard's focus.
  const arrow = (label: string, to: number, path: string): ReactNode => (
    <button
      type="button"
      className="arrow"
      aria-label={label}
      aria-disabled={!pages[to - 1]}
      onClick={() => pages[to - 1] && setNumber(to)}
    >
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <path d={path} />
      </svg>
    </button>
  );

  return (
    <>
      <header>
        <div>
          <h1>{title}</h1>
          <p role="status">{describe(book, status)}</p>
        </div>
        {action}
      </header>
      <div aria-live="polite">
        <article className="spread" key={number}>
          <div className={going && !picture ? "picture waiting" : "picture"}>
            {url ? (
              <img src={url} alt={`Illustration of page ${number}`} />
            ) : (
              <p className="note">{going ? "The picture is on its way…" : "There is no picture to show."}</p>
            )}
          </div>
          <div className="words">
            {text ? (
              <p className="story" dir="auto">
                {text}
              </p>
            ) : (
              <p className="note">{going ? "The words are on their way…" : "This page has no words."}</p>
            )}
            <p className="folio">{book.finished && number === pageCount ? "The end" : number}</p>
          </div>
        </article>
      </div>
      <nav aria-label="Pages">
        {arrow("Previous page", number - 1, "m14 6-6 6 6 6")}
        <div className="thumbs">
          {pages.map((page) => (
            <button
              type="button"
              key={page.number}
              aria-label={`Page ${page.number}`}
              aria-current={page.number === number && "page"}
              onClick={() => setNumber(page.number)}
            >
              {page.picture && fileUrl(page.picture) ? <img src={fileUrl(page.picture)} alt="" /> : page.number}
            </button>
          ))}
        </div>
        {arrow("Next page", number + 1, "m10 6 6 6-6 6")}
      </nav>
    </>
  );
}
