// Runs in the browser: the host's side of a file entry point, written from OpenAI's MCP extensions.
import type { Fields } from "./types.js";

/** Answers `resources/read` and `openai/resources/write` from `window.seen.file`, before a bridge sees them. */
export function serveFile(frame: HTMLIFrameElement) {
  const etag = () => `v${window.seen.file?.version}`;
  const methods: Record<string, (params: Fields) => Fields> = {
    "resources/read": ({ uri }) => {
      const { text, blob, writable } = fileAt(uri);
      return { contents: [{ uri, text, blob, _meta: { "openai/resource": { etag: etag(), writable } } }] };
    },
    "openai/resources/write": ({ uri, text, blob, ifMatch }) => {
      const file = fileAt(uri);
      if (ifMatch !== undefined && ifMatch !== etag()) return { outcome: "conflict", etag: etag() };
      if (String(text ?? blob).length > 100) return { outcome: "too-large", maxBytes: 100 };
      Object.assign(file, { text, blob, version: file.version + 1 });
      return { outcome: "saved", etag: etag() };
    },
  };
  window.addEventListener("message", (event) => {
    const { id, method, params } = event.data ?? {};
    const answer = methods[method];
    if (!answer || !window.seen.file) return;
    event.stopImmediatePropagation();
    const send = (reply: Fields) => frame.contentWindow?.postMessage({ jsonrpc: "2.0", id, ...reply }, "*");
    try {
      send({ result: answer(params) });
    } catch (error) {
      send({ error: { code: -32002, message: (error as Error).message } });
    }
  });
}

function fileAt(uri: unknown) {
  const { file } = window.seen;
  if (!file || file.uri !== uri) throw new Error(`No file at ${uri}`);
  return file;
}

/** ChatGPT speaks MCP Apps beside `window.openai`, and sends deep links and styles only that way. Gives the function that sends a link. */
export function serveDeepLinks(frame: HTMLIFrameElement, first?: string, styles?: Fields) {
  let url = first;
  const context = () => ({ ...(url && { "openai/deepLink": { url } }), styles });
  const send = (message: Fields) => frame.contentWindow?.postMessage({ jsonrpc: "2.0", ...message }, "*");
  window.addEventListener("message", ({ source, data }) => {
    if (source !== frame.contentWindow || data?.method !== "ui/initialize") return;
    send({ id: data.id, result: { protocolVersion: "2026-01-26", hostCapabilities: {}, hostContext: context() } });
  });
  return (next: string) => {
    url = next;
    send({ method: "ui/notifications/host-context-changed", params: context() });
  };
}
