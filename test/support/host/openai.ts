// Runs in the browser: a stand-in for ChatGPT's window.openai, written from its reference.
import type { Fields, PageHost, PageOptions, Theme } from "./types.js";

// Runs inside the widget's frame, from its source text, so it can use nothing from this file.
function installOpenAi(theme: Theme) {
  const openai = {
    theme,
    toolInput: null,
    toolOutput: null,
    toolResponseMetadata: null,
    notifyIntrinsicHeight: (height: number) => parent.postMessage({ height }, "*"),
    callTool: (name: string, input: Fields) =>
      new Promise((resolve, reject) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.result));
        parent.postMessage({ name, input }, "*", [port2]);
      }),
  };
  Object.assign(window, { openai });
  window.addEventListener("message", ({ data: { globals } }) => {
    Object.assign(openai, globals);
    window.dispatchEvent(new CustomEvent("openai:set_globals", { detail: { globals } }));
  });
}

export async function openAiHost(
  frame: HTMLIFrameElement,
  { html, theme }: PageOptions,
  resize: (height: number) => void,
): Promise<PageHost> {
  window.addEventListener("message", ({ data, ports: [reply] }) => {
    if (data.height !== undefined) resize(data.height);
    if (!reply) return;
    window.callServerTool(data.name, data.input).then(
      (result) => reply.postMessage({ result }),
      (error: Error) => reply.postMessage({ error: error.message }),
    );
  });
  await new Promise((resolve) => {
    frame.onload = resolve;
    frame.srcdoc = html.replace("</head>", () => `<script>(${installOpenAi})("${theme}")</script></head>`);
  });
  const set = (globals: Fields) => frame.contentWindow?.postMessage({ globals }, "*");
  return {
    sendInput: (toolInput) => set({ toolInput }),
    sendResult: (result) =>
      set({
        toolOutput: result.structuredContent ?? null,
        toolResponseMetadata: { ...(result._meta as Fields), mcp_tool_result: result },
      }),
    setTheme: (next) => set({ theme: next }),
  };
}
