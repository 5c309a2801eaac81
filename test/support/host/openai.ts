// Runs in the browser: a stand-in for ChatGPT's window.openai, written from its reference.
import { serveDeepLinks } from "./extensions.js";
import type { Context, Fields, PageHost, PageOptions } from "./types.js";

// Runs inside the widget's frame, from its source text, so it can use nothing from this file.
function installOpenAi(openai: Fields, methods: string[]) {
  for (const method of methods) {
    openai[method] = (...args: unknown[]) =>
      new Promise((resolve, reject) => {
        const { port1, port2 } = new MessageChannel();
        port1.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.result));
        parent.postMessage({ method, args }, "*", [port2]);
      });
  }
  Object.assign(window, { openai });
  window.addEventListener("message", ({ data: { globals } }) => {
    if (!globals) return;
    Object.assign(openai, globals);
    window.dispatchEvent(new CustomEvent("openai:set_globals", { detail: { globals } }));
  });
}

const globalsOf = ({ safeArea, deepLink: _, styles: __, ...rest }: Context) => ({
  ...rest,
  ...(safeArea && { safeArea: { insets: safeArea } }),
});

export async function openAiHost(
  frame: HTMLIFrameElement,
  { html, context, bare, saved }: PageOptions,
  resize: (height: number) => void,
): Promise<PageHost> {
  const { seen } = window;
  const known: Fields = {
    ...globalsOf(context),
    toolInput: null,
    toolOutput: null,
    toolResponseMetadata: null,
    widgetState: saved ?? null,
  };
  const modal = Object.assign(frame.cloneNode() as HTMLIFrameElement, { title: "Modal" });
  function set(globals: Fields) {
    Object.assign(known, globals);
    for (const each of [frame, modal]) each.contentWindow?.postMessage({ globals }, "*");
  }
  function load(target: HTMLIFrameElement, view: Fields) {
    const args = JSON.stringify([{ ...known, view }, Object.keys(methods)]).replaceAll("<", "\\u003c");
    target.srcdoc = html.replace("<head>", () => `<head><script>(${installOpenAi})(...${args})</script>`);
  }

  let caller: unknown;
  const fromModal = () => caller === modal.contentWindow;
  const basics = {
    callTool: (name: string, input: Fields) => window.callServerTool(name, input),
    notifyIntrinsicHeight: (height: number) => void (fromModal() || resize(height)),
  };
  const features = {
    async setWidgetState(widgetState: Fields) {
      await window.keepState(widgetState);
      const { privateContent, modelContent } = widgetState;
      const modelContext = typeof modelContent === "string" ? modelContent : JSON.stringify(modelContent);
      Object.assign(seen, { saved: widgetState, state: privateContent, modelContext });
      set({ widgetState });
    },
    sendFollowUpMessage: ({ prompt }: { prompt: string }) => void seen.followUps.push(prompt),
    openExternal: ({ href }: { href: string }) => void seen.links.push(href),
    requestDisplayMode({ mode }: { mode: string }) {
      seen.displayModes.push(mode);
      set({ displayMode: mode });
      return { mode };
    },
    requestModal({ params }: Fields) {
      load(modal, { mode: "modal", params });
      document.body.append(modal);
    },
    requestClose() {
      if (fromModal()) modal.remove();
      else seen.closed = true;
    },
    uploadFile: (file: File) => ({ fileId: `file-${seen.uploads.push(file.name)}` }),
    selectFiles: () => seen.uploads.map((fileName, index) => ({ fileId: `file-${index + 1}`, fileName })),
    getFileDownloadUrl: ({ fileId }: Fields) => ({ downloadUrl: `https://files.example/${fileId}` }),
  };
  const methods: Fields = bare ? basics : { ...basics, ...features };

  window.addEventListener("message", async ({ source, data, ports: [reply] }) => {
    caller = source;
    try {
      reply?.postMessage({ result: await (methods[data.method] as (...args: unknown[]) => unknown)(...data.args) });
    } catch (error) {
      reply?.postMessage({ error: (error as Error).message });
    }
  });
  const sendDeepLink = serveDeepLinks(frame, context.deepLink, context.styles);
  await new Promise((resolve) => {
    frame.onload = resolve;
    load(frame, { mode: "inline" });
  });
  return {
    sendInput: (toolInput) => set({ toolInput }),
    sendResult: (result, dropMeta) =>
      set({
        toolOutput: result.structuredContent ?? null,
        toolResponseMetadata: dropMeta ? null : { ...(result._meta as Fields), mcp_tool_result: result },
      }),
    setContext(next) {
      set(globalsOf(next));
      if (next.deepLink) sendDeepLink(next.deepLink);
    },
  };
}
