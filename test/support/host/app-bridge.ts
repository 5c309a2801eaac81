// Runs in the browser: an MCP Apps host made of the AppBridge of ext-apps.
import { AppBridge, PostMessageTransport } from "@modelcontextprotocol/ext-apps/app-bridge";
import type { PageHost, PageOptions } from "./types.js";

export async function appBridgeHost(
  frame: HTMLIFrameElement,
  { html, theme }: PageOptions,
  resize: (height: number) => void,
): Promise<PageHost> {
  const view = frame.contentWindow as Window;
  const bridge = new AppBridge(
    null,
    { name: "test-host", version: "1" },
    { serverTools: {} },
    { hostContext: { theme } },
  );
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
    setTheme: (next) => bridge.setHostContext({ theme: next }),
  };
}
