// Types only, and none in an exported signature: users do not install ext-apps.
import type { McpUiHostContext, McpUiInitializeRequest, McpUiInitializeResult } from "@modelcontextprotocol/ext-apps";
import { deepLinkOf, displayModeOf, localeOf, safeAreaOf, sessionOf } from "./context.js";
import { failure, fieldsOf, toToolResult } from "./result.js";
import { connectToParent } from "./rpc.js";
import type { Bridge, Extensions, Feature, HostState, Publish } from "./types.js";

const PROTOCOL_VERSION = "2026-01-26";

export function mcpAppsBridge(widgetName: string, publish: Publish): Bridge & { readonly request: Extensions } {
  let features: HostState["features"] = {};
  let hasSaved = false;
  function receiveContext(context: McpUiHostContext = {}): void {
    const size = fieldsOf(context.containerDimensions);
    publish({
      theme: context.theme,
      styles: fieldsOf(context.styles?.variables),
      fonts: context.styles?.css?.fonts,
      tool: context.toolInfo?.tool?.name,
      deepLink: deepLinkOf(context["openai/deepLink"]),
      locale: localeOf(context.locale),
      displayMode: displayModeOf(context.displayMode),
      safeArea: context.safeAreaInsets && safeAreaOf(context.safeAreaInsets),
      maxHeight: size && (Number(size.maxHeight ?? size.height) || null),
    });
    const modes = context.availableDisplayModes;
    if (modes) features = { ...features, displayMode: modes.length > 1 };
    publish({ features });
  }
  // Listening starts before the handshake, because the host may send the result right after it.
  const rpc = connectToParent({
    "ui/notifications/tool-input": (params) => publish({ input: params.arguments ?? {} }),
    "ui/notifications/tool-result": (params) =>
      publish({ result: toToolResult(params), session: sessionOf(params._meta) }),
    "ui/notifications/tool-cancelled": ({ reason }) =>
      publish({ result: failure(reason ?? "The call was cancelled.") }),
    "ui/notifications/host-context-changed": receiveContext,
    "ui/resource-teardown": () => {},
    ping: () => {},
  });

  async function shakeHands(): Promise<void> {
    const params: McpUiInitializeRequest["params"] = {
      appInfo: { name: widgetName, version: "1" },
      appCapabilities: { availableDisplayModes: ["inline", "pip", "fullscreen"] },
      protocolVersion: PROTOCOL_VERSION,
    };
    const reply = (await rpc.request("ui/initialize", params)) as Partial<McpUiInitializeResult> | undefined;
    if (typeof reply?.protocolVersion !== "string") throw new Error("The host did not complete the handshake.");
    const { viewState, updateModelContext, message, openLinks } = reply.hostCapabilities ?? {};
    features = {
      savedState: !!viewState && !viewState.readOnly,
      modelContext: !!updateModelContext,
      followUp: !!message,
      links: !!openLinks,
      close: true,
    };
    if (!hasSaved) publish({ saved: reply.hostContext?.viewState ?? undefined });
    receiveContext(reply.hostContext);
    rpc.notify("ui/notifications/initialized");
  }
  const ready = shakeHands();
  const settled = ready.catch((error: unknown) => publish({ result: failure(error) }));

  async function ask(feature: Feature, method: string, params: object): Promise<unknown> {
    await ready;
    if (features[feature] === false) throw new Error(`This host has no ${method}.`);
    return rpc.request(method, params);
  }

  return {
    request: (method, params) => ready.then(() => rpc.request(method, params)),
    callTool: (name, input) => ready.then(() => rpc.request("tools/call", { name, arguments: input })),
    setHeight: (height) => void settled.then(() => rpc.notify("ui/notifications/size-changed", { height })),
    saveState(value) {
      hasSaved = true;
      return ask("savedState", "ui/set-view-state", { state: { value } });
    },
    setModelContext(value) {
      const text = typeof value === "string" ? value : JSON.stringify(value);
      return ask("modelContext", "ui/update-model-context", {
        content: value === null ? [] : [{ type: "text", text }],
      });
    },
    requestDisplayMode: (mode) => ask("displayMode", "ui/request-display-mode", { mode }),
    followUp: (text) => ask("followUp", "ui/message", { role: "user", content: [{ type: "text", text }] }),
    openLink: (url) => ask("links", "ui/open-link", { url }),
    close: () => ready.then(() => rpc.notify("ui/notifications/request-teardown")),
  };
}
