import { type ReactNode, useState } from "react";
import { keepOpenedFile, openedFiles } from "../host/opened-files.js";
import { WidgetView } from "../host/widget-view.js";
import { useStore } from "../store.js";
import type { Call } from "../types.js";
import type { Surface } from "./entries.js";

interface Props {
  readonly surface: Surface;
  readonly call: Call | undefined;
  onFile(file: { name: string; resourceUri: string }): void;
}

/** An entry point's widget, with what a user of ChatGPT could do to it from outside: follow a link, or open a file. */
export function EntryPanel({ surface: { type, tool, extensions }, call, onFile }: Props): ReactNode {
  const [deepLink, setDeepLink] = useState<string>();
  const [draft, setDraft] = useState("/");
  const [uri, setUri] = useState("");
  const file = useStore(openedFiles).get(uri);

  function open(chosen: File | undefined): void {
    if (!chosen) return;
    const resourceUri = keepOpenedFile(chosen);
    setUri(resourceUri);
    onFile({ name: chosen.name, resourceUri });
  }

  const controls = (
    <div className="row entry-controls">
      {type === "global" && (
        <form
          className="row"
          onSubmit={(event) => {
            event.preventDefault();
            setDeepLink(pathIn(draft));
          }}
        >
          <input aria-label="Deep link" required value={draft} onChange={({ target }) => setDraft(target.value)} />
          <button type="submit" className="quiet">
            Follow link
          </button>
        </form>
      )}
      {type === "file" && (
        <input
          type="file"
          aria-label="File to open"
          accept={extensions.join()}
          onChange={({ target }) => open(target.files?.[0])}
        />
      )}
      {file?.savedUrl && (
        <a href={file.savedUrl} download={file.name}>
          Download what was saved
        </a>
      )}
    </div>
  );

  return (
    <section className="stage" aria-label="Preview">
      {call && (type !== "file" || file) ? (
        <WidgetView key={call.id} tool={tool} call={call} latest deepLink={deepLink} controls={controls} />
      ) : (
        <>
          {controls}
          <p className="empty">Choose a file. The widget gets a copy, so saving leaves yours as it is.</p>
        </>
      )}
    </section>
  );
}

/** The app's own path, from that or from a whole link to ChatGPT. */
function pathIn(typed: string): string {
  const text = typed.trim();
  const path = text.includes("://") && URL.canParse(text) ? (new URL(text).searchParams.get("path") ?? "") : text;
  return path.startsWith("/") ? path : `/${path}`;
}
