import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import { createElement, Fragment, type ReactNode, useMemo } from "react";
import { Link } from "../_shared/link.js";
import { allowedUrl, linkUrl } from "../_shared/urls.js";
import "./controls.css";
import "./markdown.css";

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
        <li data-task={token.task || undefined}>
          {token.task && (token.checked ? "☑ " : "☐ ")}
          {render(token.tokens)}
        </li>
      );
    case "table":
      return (
        <table>
          <thead>{row(token.header)}</thead>
          <tbody>{group(token.rows.map(row))}</tbody>
        </table>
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

function render(tokens: readonly Token[]): ReactNode {
  return group(tokens.map((token) => element(token as MarkedToken)));
}

/** Markdown as React elements. No HTML string is ever made, so HTML in the source stays text. */
export function Markdown({ text }: { text: string }): ReactNode {
  const body = useMemo(() => render(Lexer.lex(text)), [text]);
  return (
    <div className="ui-markdown" dir="auto">
      {body}
    </div>
  );
}
