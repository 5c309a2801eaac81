import { useToolResult } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { type Fields, formatValue, isFields, Link, rowsOf, type ViewProps } from "../_shared/index.js";
import { Button, useLabels } from "../ui/index.js";
import { excerptOf, type Range, rangesIn } from "./marks.js";
import "../carousel/parts.css";
import "./passages.css";

const FIRST_PASSAGES = 4;
const EXCERPT_LENGTH = 320;

function marked(text: string, ranges: readonly Range[], [from, to]: Range): ReactNode[] {
  const parts: ReactNode[] = [];
  let done = from;
  for (const range of ranges) {
    const [start, end] = [Math.max(range[0], done), Math.min(range[1], to)];
    if (start >= end) continue;
    parts.push(text.slice(done, start), <mark key={start}>{text.slice(start, end)}</mark>);
    done = end;
  }
  return [...parts, text.slice(done, to), to < text.length && " …"];
}

function Passage({ row, matches, query }: { row: Fields; matches: unknown; query: string }): ReactNode {
  const label = useLabels();
  const [isOpen, setOpen] = useState(false);
  const text = typeof row.text === "string" ? row.text : "";
  const ranges = rangesIn(text, matches, query);
  const title = formatValue(row.title) || label("Untitled");
  const [from, to] = excerptOf(text, ranges, EXCERPT_LENGTH);
  // A first line that the title repeats is the section's heading.
  const body = text.indexOf("\n") + 1;
  const top = body < to && title.endsWith(text.slice(0, body).trim()) ? body : 0;
  const excerpt: Range = [Math.max(from, top), to];
  const shown: Range = isOpen ? [top, text.length] : excerpt;
  return (
    <li>
      <h2 className="item-title" dir="auto">
        <Link href={row.url}>{title}</Link>
      </h2>
      <p dir="auto" className={isOpen ? "lines" : undefined}>
        {shown[0] > top && "… "}
        {marked(text, ranges, shown)}
      </p>
      {(from > top || to < text.length) && (
        <Button variant="ghost" icon={isOpen ? "up" : "down"} aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {label("Whole passage")}
        </Button>
      )}
    </li>
  );
}

export function PassagesView({ data, options }: ViewProps): ReactNode {
  const { input, metadata } = useToolResult<Fields, Fields>();
  const label = useLabels();
  const query = input?.query;
  const matches = metadata?.["gptserve/matches"];
  const [showsAll, setShowsAll] = useState(false);
  const rows = rowsOf(data, options);
  return (
    <div className="passages">
      <ol>
        {(showsAll ? rows : rows.slice(0, FIRST_PASSAGES)).map((row, index) => (
          <Passage
            key={String(row.id ?? index)}
            row={row}
            matches={Array.isArray(matches) ? matches[index] : undefined}
            query={typeof query === "string" ? query : ""}
          />
        ))}
      </ol>
      {isFields(data) && typeof data.note === "string" && <p className="ui-muted">{data.note}</p>}
      {rows.length > FIRST_PASSAGES && (
        <Button className="show-more" onClick={() => setShowsAll(!showsAll)}>
          {showsAll ? label("Show fewer") : label("Show all {count}", { count: rows.length })}
        </Button>
      )}
    </div>
  );
}
