import type { ReactNode } from "react";
import { Code } from "./code.js";
import { duration, textOf } from "./format.js";
import type { Call } from "./types.js";

export function CallStatus({ call: { result, milliseconds = 0 } }: { call: Call }): ReactNode {
  if (!result) return <span className="tag">Working…</span>;
  return (
    <span className={result.isError ? "tag bad" : "tag good"}>
      {result.isError ? "Failed" : "Done"} in {duration(milliseconds)}
    </span>
  );
}

export function ResultView({ call: { input, result } }: { call: Call }): ReactNode {
  const text = result && textOf(result);
  const others = result?.content?.filter(({ type }) => type !== "text") ?? [];
  return (
    <>
      <Code label="Arguments" value={input} />
      {text && <Code label={result.isError ? "Error" : "Text"} value={text} />}
      {result?.structuredContent && <Code label="Structured content" value={result.structuredContent} />}
      {[...others.entries()].map(([place, block]) =>
        block.type === "image" ? (
          <img key={place} alt="From the tool" src={`data:${block.mimeType};base64,${block.data}`} />
        ) : (
          <Code key={place} label={`Content of type ${block.type}`} value={block} />
        ),
      )}
      {result?._meta && <Code label="Metadata, which the model does not see" value={result._meta} />}
    </>
  );
}
