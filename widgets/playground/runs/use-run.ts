import { useEffect, useState } from "react";
import type { RunEvent } from "../../../server/runtime/types.js";
import type { RunStatus } from "../../kit/host/runs.js";
import type { CallResult } from "../types.js";

interface End {
  readonly type: "end";
  readonly status: RunStatus;
  readonly result?: CallResult;
}

export interface Watched {
  readonly id?: string;
  readonly events: readonly RunEvent[];
  readonly end?: End & { readonly result: CallResult };
}

const NOTHING: Watched = { events: [] };
const failed = (text: string): CallResult => ({ isError: true, content: [{ type: "text", text }] });

/** A run's events so far, and how it ended. */
export function useRun(id: string | undefined): Watched {
  const [watched, setWatched] = useState(NOTHING);
  useEffect(() => {
    if (!id) return;
    const events: RunEvent[] = [];
    let end: Watched["end"];
    let timer: ReturnType<typeof setTimeout> | undefined;
    function draw(): void {
      timer ??= setTimeout(() => {
        timer = undefined;
        setWatched({ id, events: [...events], end });
      }, 50);
    }
    const source = new EventSource(`/playground/runs/${id}/events`);
    source.onmessage = ({ data }) => {
      const news = JSON.parse(data) as RunEvent | End;
      if (news.type === "end") {
        source.close();
        end = { ...news, result: news.result ?? failed(`The run ended as ${news.status}, with no result.`) };
      } else events.push(news);
      draw();
    };
    // The browser reconnects by itself, and goes on after the last event, unless the server refused.
    source.onerror = () => {
      if (source.readyState !== EventSource.CLOSED) return;
      end = { type: "end", status: "failed", result: failed("The run could not be read. It may have expired.") };
      draw();
    };
    return () => {
      source.close();
      clearTimeout(timer);
    };
  }, [id]);
  return watched.id === id ? watched : NOTHING;
}

/** Resolves to whether the server took the request. */
export function cancelRun(id: string): Promise<boolean> {
  const request = { method: "POST", headers: { "content-type": "application/json" }, body: "{}" };
  return fetch(`/playground/runs/${id}/cancel`, request).then(
    ({ ok }) => ok,
    () => false,
  );
}
