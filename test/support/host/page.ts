// Runs in the browser: the page that holds the widget's frame.
import { appBridgeHost } from "./app-bridge.js";
import { serveFile } from "./extensions.js";
import { openAiHost } from "./openai.js";

window.heights = [];
window.seen = { followUps: [], links: [], displayModes: [], uploads: [], closed: false };
window.startHost = async (bridge, options) => {
  const frame = document.createElement("iframe");
  frame.title = "Widget";
  frame.sandbox.add("allow-scripts");
  frame.style.cssText = "display:block;width:100%;border:0";
  document.body.append(frame);
  serveFile(frame);
  const resize = (height: number) => {
    window.heights.push(height);
    frame.style.height = `${height}px`;
  };
  window.host = await (bridge === "MCP Apps" ? appBridgeHost : openAiHost)(frame, options, resize);
};
