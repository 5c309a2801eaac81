// Runs in the browser: an MCP Apps host made of the AppBridge of ext-apps.
import { AppBridge, PostMessageTransport } from "@modelcontextprotocol/ext-apps/app-bridge";
import type { Context, PageHost, PageOptions } from "./types.js";

const CAPABILITIES = {
  openLinks: {},
  message: { text: {} },
  updateModelContext: { text: {} },
  viewState: { maxBytes: 65_536 },
};

const hostContextOf = ({ safeArea, maxHeight, deepLink, ...rest }: Context) => ({
  ...rest,
  ...(deepLink && { "openai/deepLink": { url: deepLink } }),
  ...(safeArea && { safeAreaInsets: safeArea }),
  ...(maxHeight && { containerDimensions: { maxHeight } }),
});
const textOf = (content: { type: string; text?: string }[] = []) => content.map(({ text }) => text).join("");

function offerFeatures(bridge: AppBridge, setContext: PageHost["setContext"]) {
  const { seen } = window;
  bridge.onsetviewstate = async ({ state }) => {
    await window.keepState(state ?? {});
    Object.assign(seen, { saved: state, state: state?.value });
    return {};
  };
  bridge.onupdatemodelcontext = async ({ content }) => {
    seen.modelContext = textOf(content);
    return {};
  };
  bridge.onmessage = async ({ content }) => {
    seen.followUps.push(textOf(content));
    return {};
  };
  bridge.onopenlink = async ({ url }) => {
    seen.links.push(url);
    return {};
  };
  bridge.onrequestdisplaymode = async ({ mode }) => {
    seen.displayModes.push(mode);
    setContext({ displayMode: mode });
    return { mode };
  };
  bridge.onrequestteardown = () => {
    seen.closed = true;
  };
}

export async function appBridgeHost(
  frame: HTMLIFrameElement,
  { html, context, bare, saved, tool }: PageOptions,
  resize: (height: number) => void,
): Promise<PageHost> {
  const view = frame.contentWindow as Window;
  const hostContext = { ...hostContextOf(context), ...(tool && { toolInfo: { tool } }) };
  const bridge = new AppBridge(
    null,
    { name: "test-host", version: "1" },
    { serverTools: {}, ...(!bare && CAPABILITIES) },
    {
      hostContext: bare
        ? hostContext
        : { ...hostContext, availableDisplayModes: ["inline", "pip", "fullscreen"], viewState: saved ?? null },
    },
  );
  const setContext = (next: Context) => bridge.sendHostContextChange(hostContextOf(next));
  if (!bare) offerFeatures(bridge, setContext);
  bridge.oncalltool = async (params) => (await window.callServerTool(params.name, params.arguments ?? {})) as never;
  bridge.onsizechange = ({ height }) => height !== undefined && resize(height);
  const initialized = new Promise((resolve) => {
    bridge.oninitialized = resolve;
  });
  await bridge.connect(new PostMessageTransport(view, view));
  frame.srcdoc = html;
  await initialized;
  return {
    sendInput: (input) => bridge.sendToolInput({ arguments: input }),
    sendResult: (result) => bridge.sendToolResult(result as never),
    setContext,
  };
}
