import type { ReactNode } from "react";
import { clip, isFields, namesOf, type ViewProps, valueAt, WrongShape } from "../_shared/index.js";
import { Markdown, useLabels } from "../ui/index.js";
import "./markdown.css";

const MAX_LENGTH = 50_000;
const TEXT_KEYS = ["markdown", "text", "content", "body", "message"];

function textOf({ data, options }: ViewProps): string | undefined {
  const named = namesOf(options.text)?.map((name) => valueAt(data, name));
  const values = isFields(data) ? Object.values(data) : [];
  const usual = [data, ...TEXT_KEYS.map((key) => valueAt(data, key)), values.length === 1 && values[0]];
  return (named ?? usual).find((value) => typeof value === "string");
}

export function MarkdownView({ data, options }: ViewProps): ReactNode {
  const text = textOf({ data, options });
  const label = useLabels();
  if (text === undefined) return <WrongShape needs="text" data={data} />;
  return (
    <article className="markdown">
      <Markdown text={clip(text, MAX_LENGTH)} />
      {text.length > MAX_LENGTH && <p className="ui-muted">{label("The text is too long to show in full.")}</p>}
    </article>
  );
}
