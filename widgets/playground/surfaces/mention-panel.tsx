import { type ReactNode, useEffect, useState } from "react";
import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { request } from "../api.js";
import { Code } from "../code.js";
import { messageOf, textOf } from "../format.js";
import type { Call } from "../types.js";

const TYPING_PAUSE_MS = 250;

interface Props {
  readonly call: Call | undefined;
  onSearch(query: string): void;
}

/** What ChatGPT offers after an @, and what its model gets for the one that is picked. */
export function MentionPanel({ call, onSearch }: Props): ReactNode {
  const [query, setQuery] = useState("");
  const [picked, setPicked] = useState<Fields>();
  const isAsked = call?.input.query === query;
  useEffect(() => {
    if (isAsked) return;
    const timer = setTimeout(() => onSearch(query), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [query, isAsked, onSearch]);
  const result = isAsked ? call?.result : undefined;
  const items = [result?.structuredContent?.items]
    .flat()
    .map(fieldsOf)
    .filter((item) => item !== undefined);

  return (
    <section className="stage" aria-label="Preview">
      <div className="view mentions">
        <input
          type="search"
          aria-label="Mention"
          placeholder="Type what you would after @"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
        <p role="status" className={result?.isError ? "mistake" : "caption"}>
          {!result ? "Searching…" : result.isError ? textOf(result) : `${items.length} found`}
        </p>
        <ul aria-label="Records">
          {items.map((item) => (
            <li key={String(item.uri)}>
              <button type="button" aria-current={item.uri === picked?.uri} onClick={() => setPicked(item)}>
                <span className="title">{String(item.name)}</span>
                <span className="caption">{String(item.description ?? "")}</span>
              </button>
            </li>
          ))}
        </ul>
        {picked && <Mentioned key={String(picked.uri)} uri={String(picked.uri)} />}
      </div>
    </section>
  );
}

function Mentioned({ uri }: { uri: string }): ReactNode {
  const [read, setRead] = useState<{ text?: string; failure?: string }>({});
  useEffect(() => {
    request<{ contents: { text?: string }[] }>("resources/read", { uri }).then(
      ({ contents }) => setRead({ text: contents.map(({ text }) => text).join("\n") }),
      (error: unknown) => setRead({ failure: messageOf(error) }),
    );
  }, [uri]);
  if (read.failure) return <p className="mistake">{read.failure}</p>;
  return read.text === undefined ? null : <Code label="The model reads:" value={read.text} />;
}
