// Types only, and none in an exported signature: users do not install ext-apps.
import type { McpUiHostContext, McpUiInitializeRequest, McpUiInitializeResult } from "@modelcontextprotocol/ext-apps";
import { failure, toToolResult } from "./result.js";
import { connectToParent } from "./rpc.js";
import type { Bridge, Publish } from "./types.js";

const PROTOCOL_VERSION = "2026-01-26";

export function mcpAppsBridge(widgetName: string, publish: Publish): Bridge {
  const receiveContext = (context: McpUiHostContext = {}): void => publish({ theme: context.theme });
  // Listening starts before the handshake, because the host may send the result right after it.
  const rpc = connectToParent({
    "ui/notifications/tool-input": (params) => publish({ input: params.arguments ?? {} }),
    "ui/notifications/tool-result": (params) => publish({ result: toToolResult(params) }),
    "ui/notifications/tool-cancelled": ({ reason }) =>
      publish({ result: failure(reason ?? "The call was cancelled.") }),
    "ui/notifications/host-context-changed": receiveContext,
    "ui/resource-teardown": () => {},
    ping: () => {},
  });

  async function shakeHands(): Promise<void> {
    const params: McpUiInitializeRequest["params"] = {
      appInfo: { name: widgetName, version: "1" },
      appCapabilities: {},
      protocolVersion: PROTOCOL_VERSION,
    };
    const reply = (await rpc.request("ui/initialize", params)) as Partial<McpUiInitializeResult> | undefined;
    if (typeof reply?.protocolVersion !== "string") throw new Error("The host did not complete the handshake.");
    receiveContext(reply.hostContext);
    rpc.notify("ui/notifications/initialized");
  }
  const ready = shakeHands();
  const settled = ready.catch((error: unknown) => publish({ result: failure(error) }));

  return {
    callTool: (name, input) => ready.then(() => rpc.request("tools/call", { name, arguments: input })),
    setHeight: (height) => void settled.then(() => rpc.notify("ui/notifications/size-changed", { height })),
  };
}
