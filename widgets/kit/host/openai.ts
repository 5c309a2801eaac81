import { displayModeOf, localeOf, safeAreaOf, sessionOf } from "./context.js";
import { type Fields, fieldsOf, type ToolResult, toToolResult } from "./result.js";
import type { Bridge, Publish, Theme } from "./types.js";

/** ChatGPT's `window.openai`. Any member may be missing. */
export interface OpenAiApi extends Fields {
  readonly theme?: Theme;
  readonly maxHeight?: number | null;
}

export function openAiBridge(api: OpenAiApi, publish: Publish): Bridge {
  const has = (method: string): boolean => typeof api[method] === "function";
  async function ask(method: string, ...args: unknown[]): Promise<unknown> {
    if (!has(method)) throw new Error(`This host has no ${method}.`);
    return (api[method] as (...args: unknown[]) => unknown)(...args);
  }

  // The host keeps one object: the model sees its modelContent and not its privateContent.
  const stored: { privateContent?: unknown; modelContent?: unknown } = {};
  const echoes: string[] = [];
  let lastHeard: string | undefined;
  let isContextWaiting = false;
  function store(): Promise<unknown> {
    isContextWaiting = false;
    echoes.push(JSON.stringify(stored.privateContent));
    echoes.splice(0, echoes.length - 100);
    return ask("setWidgetState", { ...stored });
  }
  function receiveState(state: unknown): void {
    const value = fieldsOf(state)?.privateContent;
    const json = JSON.stringify(value);
    // The late echo of an earlier save must not undo a newer one.
    const isOurs = echoes.splice(0, echoes.indexOf(json) + 1).length > 0;
    const isNews = !isOurs && json !== lastHeard && value !== undefined;
    lastHeard = json;
    if (!isNews) return;
    stored.privateContent = value;
    publish({ saved: { value } });
  }

  const changes: Fields = {};
  const read = (key: string): unknown => (key in changes ? changes : api)[key];
  const result = (): ToolResult | undefined => resultOf(read("toolOutput"), fieldsOf(read("toolResponseMetadata")));
  function receive(changed: Fields): void {
    Object.assign(changes, changed);
    if ("widgetState" in changed) receiveState(changed.widgetState);
    const view = fieldsOf(read("view"));
    publish({
      theme: read("theme") as OpenAiApi["theme"],
      locale: localeOf(read("locale")),
      displayMode: displayModeOf(changed.displayMode),
      safeArea: safeAreaOf(fieldsOf(read("safeArea"))?.insets),
      maxHeight: read("maxHeight") as OpenAiApi["maxHeight"],
      modal: view?.mode === "modal" ? (fieldsOf(view.params) ?? {}) : "view" in changed ? null : undefined,
      input: read("toolInput") ?? undefined,
      result: result(),
      session: sessionOf(read("toolResponseMetadata")),
      features: {
        savedState: has("setWidgetState"),
        modelContext: has("setWidgetState"),
        displayMode: has("requestDisplayMode"),
        followUp: has("sendFollowUpMessage"),
        links: has("openExternal"),
        modal: has("requestModal"),
        close: has("requestClose"),
        upload: has("uploadFile"),
        fileLibrary: has("selectFiles"),
      },
    });
    if (isContextWaiting && result()) store().catch(() => {});
  }
  window.addEventListener("openai:set_globals", (event) => {
    receive((event as CustomEvent<{ globals?: Fields } | null>).detail?.globals ?? {});
  });
  receive({ widgetState: api.widgetState, displayMode: api.displayMode });

  return {
    callTool: (name, input) => ask("callTool", name, input),
    setHeight: (pixels) => void ask("notifyIntrinsicHeight", pixels).catch(() => {}),
    async saveState(value) {
      stored.privateContent = value;
      return store();
    },
    async setModelContext(value) {
      stored.modelContent = value;
      // Saved state may come as late as the result, and a write before then would erase it.
      isContextWaiting = true;
      return result() && store();
    },
    requestDisplayMode: (mode) => ask("requestDisplayMode", { mode }),
    followUp: (prompt) => ask("sendFollowUpMessage", { prompt }),
    openLink: (href) => ask("openExternal", { href }),
    close: () => ask("requestClose"),
    openModal: (params) => ask("requestModal", { params }),
    uploadFile: (file) => ask("uploadFile", file),
    selectFiles: () => ask("selectFiles"),
    fileUrl: (fileId) => ask("getFileDownloadUrl", { fileId }),
  };
}

// A failure or plain text leaves toolOutput null, and shows only in the whole result that the metadata holds.
function resultOf(output: unknown, metadata: Fields | undefined): ToolResult | undefined {
  const whole = fieldsOf(metadata?.mcp_tool_result) ?? fieldsOf(metadata?.call_tool_result);
  // Our own keys come only with a result, so they end the wait even where the host passes on nothing else.
  const hasEnded = Object.keys(metadata ?? {}).some((key) => key.startsWith("gptserve/"));
  if (!whole && !output && !hasEnded) return undefined;
  return toToolResult({
    result: output,
    ...whole,
    structuredContent: output ?? whole?.structuredContent,
    _meta: whole?._meta ?? metadata,
  });
}
