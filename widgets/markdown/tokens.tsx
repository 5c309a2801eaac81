import type { MarkedToken, Token, Tokens } from "marked";
import { createElement, Fragment, type ReactNode } from "react";
import { allowedUrl, Link, linkUrl } from "../_shared/index.js";

// Only one entity at a time reaches the parser, never markup.
function decoded(text: string): string {
  return text.replace(
    /&#?\w{1,32};/g,
    (entity) => new DOMParser().parseFromString(`<p>${entity}`, "text/html").body.textContent ?? entity,
  );
}

/** Children that never move need no keys. */
const group = (nodes: ReactNode[]): ReactNode => createElement(Fragment, null, ...nodes);

function row(cells: Tokens.TableCell[]): ReactNode {
  const drawn = cells.map(({ header, align, tokens }) =>
    createElement(header ? "th" : "td", { style: { textAlign: align ?? "start" } }, render(tokens)),
  );
  return <tr>{group(drawn)}</tr>;
}

function element(token: MarkedToken): ReactNode {
  switch (token.type) {
    case "space":
    case "def":
      return null;
    case "heading":
      return createElement(`h${Math.min(token.depth + 1, 6)}`, null, render(token.tokens));
    case "paragraph":
      return <p>{render(token.tokens)}</p>;
    case "blockquote":
    case "strong":
    case "em":
    case "del":
      return createElement(token.type, null, render(token.tokens));
    case "br":
    case "hr":
      return createElement(token.type);
    case "code":
      return <pre>{token.text}</pre>;
    case "codespan":
      return <code>{token.text}</code>;
    case "list":
      return createElement(
        token.ordered ? "ol" : "ul",
        { start: token.start === "" ? undefined : token.start },
        render(token.items),
      );
    case "list_item":
      return (
        <li>
          {token.task && (token.checked ? "☑ " : "☐ ")}
          {render(token.tokens)}
        </li>
      );
    case "table":
      return (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard must be able to scroll it
        <section aria-label="Table" tabIndex={0}>
          <table>
            <thead>{row(token.header)}</thead>
            <tbody>{group(token.rows.map(row))}</tbody>
          </table>
        </section>
      );
    case "link":
      return linkUrl(token.href) ? <Link href={decoded(token.href)}>{render(token.tokens)}</Link> : token.raw;
    case "image": {
      const url = allowedUrl(decoded(token.href));
      if (url) return <img src={url} alt={token.text} referrerPolicy="no-referrer" />;
      return linkUrl(token.href) ? <Link href={decoded(token.href)}>{token.text || "Picture"}</Link> : token.raw;
    }
    case "text":
      return token.tokens ? render(token.tokens) : decoded(token.text);
    case "escape":
      return token.text;
    case "html":
      return token.block ? <p>{token.raw}</p> : token.raw;
  }
}

/** Markdown's tokens as React elements. No HTML string is ever made, so HTML in the source stays text. */
export function render(tokens: readonly Token[]): ReactNode {
  return group(tokens.map((token) => element(token as MarkedToken)));
}
