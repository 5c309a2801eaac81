import { type ReactNode, useEffect, useLayoutEffect, useRef, useState } from "react";
import { fieldsOf } from "../../kit/host/result.js";
import { record } from "../traffic.js";
import { documentOf, type WidgetPage } from "./document.js";
import { mcpAppsEnd } from "./mcp-apps.js";
import { openAiEnd } from "./openai.js";
import type { Actions, HostEnd, Link, Scene } from "./types.js";

interface Props {
  readonly title: string;
  /** Read once: give the frame a new key for a new page. */
  readonly page: WidgetPage;
  readonly scene: Scene;
  readonly actions: Actions;
  readonly height: number;
}

/** ChatGPT speaks MCP Apps beside `window.openai`, and offers deep links and opened files only that way. */
function chatGptEnd(link: Link): HostEnd {
  const [own, apps] = [openAiEnd(link), mcpAppsEnd(link)];
  return {
    script: own.script,
    receive: (message) => (message.jsonrpc ? apps : own).receive(message),
    update() {
      own.update();
      apps.update();
    },
  };
}

/** A widget in its sandbox, joined to the host's end of its bridge. */
export function Frame({ title, page, scene, actions, height }: Props): ReactNode {
  const frame = useRef<HTMLIFrameElement>(null);
  const now = useRef({ scene, actions });
  const [{ end, html }] = useState(() => {
    const end = (page.bridge === "MCP Apps" ? mcpAppsEnd : chatGptEnd)({
      scene: () => now.current.scene,
      actions: () => now.current.actions,
      send(label, message) {
        record("host → widget", label, message);
        // A sandboxed frame has no origin that could be named.
        frame.current?.contentWindow?.postMessage(message, "*");
      },
    });
    return { end, html: documentOf(page, end.script) };
  });

  useLayoutEffect(() => {
    now.current = { scene, actions };
  });
  useEffect(() => end.update());
  useLayoutEffect(() => {
    function receive({ source, data }: MessageEvent): void {
      const message = fieldsOf(data);
      if (!message || source !== frame.current?.contentWindow) return;
      const { trouble, text, method = "reply" } = message;
      if (trouble === "violation" || trouble === "error") now.current.actions.report(trouble, String(text));
      else {
        record("widget → host", String(method), message);
        end.receive(message);
      }
    }
    addEventListener("message", receive);
    return () => removeEventListener("message", receive);
  }, [end]);

  // Never allow-same-origin: with it, a widget could reach this page and the server behind it.
  return <iframe ref={frame} title={title} sandbox="allow-scripts allow-forms" srcDoc={html} style={{ height }} />;
}
