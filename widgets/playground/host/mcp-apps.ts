import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { request } from "../api.js";
import { messageOf, textOf } from "../format.js";
import { DISPLAY_MODES } from "../types.js";
import { changesOf } from "./changes.js";
import { readOpenedFile, writeOpenedFile } from "./opened-files.js";
import type { Actions, HostEnd, Link, Scene } from "./types.js";

const MAX_STATE_BYTES = 1024 * 1024;

const HOST = {
  protocolVersion: "2026-01-26",
  hostInfo: { name: "gptserve playground", version: "1" },
  hostCapabilities: {
    experimental: { "openai/resource": {} },
    openLinks: {},
    serverTools: {},
    serverResources: {},
    logging: {},
    viewState: { maxBytes: MAX_STATE_BYTES },
    message: { text: {} },
    updateModelContext: { text: {}, structuredContent: {} },
  },
};

const wordsOf = ({ content }: Fields): string => textOf({ content: Array.isArray(content) ? content : [] });

const METHODS: Readonly<Record<string, (actions: Actions, params: Fields) => unknown>> = {
  ping: () => {},
  "notifications/message": () => {},
  "tools/call": (actions, params) => actions.callTool(params.name, params.arguments),
  "resources/read": async (_, params) =>
    (await readOpenedFile(params)) ?? request("resources/read", { uri: params.uri }),
  "openai/resources/write": (_, params) => writeOpenedFile(params),
  "resources/list": () => request("resources/list"),
  "ui/message": (actions, params) => actions.followUp(wordsOf(params)),
  "ui/update-model-context": (actions, params) => actions.tellModel(params.structuredContent ?? wordsOf(params)),
  "ui/open-link": (actions, { url }) => actions.offerLink("Open link", url),
  "ui/request-display-mode": (actions, { mode }) => actions.requestMode(mode),
  "ui/set-view-state"(actions, { state }) {
    if (new Blob([JSON.stringify(state)]).size > MAX_STATE_BYTES) throw new Error("The state is larger than 1 MiB.");
    actions.saveState(state);
  },
  "ui/notifications/size-changed": (actions, { height }) => actions.resize(height),
  "ui/notifications/request-teardown": (actions) => actions.close(),
};

function contextOf({ theme, locale, displayMode, device, maxHeight, insets, deepLink }: Scene): Fields {
  return {
    ...(deepLink && { "openai/deepLink": { url: deepLink } }),
    theme,
    locale,
    displayMode,
    availableDisplayModes: DISPLAY_MODES,
    containerDimensions: { maxHeight },
    safeAreaInsets: insets,
    timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    platform: device === "phone" ? "mobile" : "web",
    deviceCapabilities: { hover: device !== "phone", touch: device === "phone" },
  };
}

export function mcpAppsEnd(link: Link): HostEnd {
  let known: Fields = {};
  let stage: "starting" | "waiting" | "answered" = "starting";
  const notify = (method: string, params: unknown): void => link.send(method, { jsonrpc: "2.0", method, params });

  function update(): void {
    if (stage === "starting") return;
    const scene = link.scene();
    const changes = changesOf(known, contextOf(scene));
    known = { ...known, ...changes };
    if (changes) notify("ui/notifications/host-context-changed", changes);
    if (stage === "answered" || !scene.call.result) return;
    stage = "answered";
    notify("ui/notifications/tool-result", scene.call.result);
  }

  const methods: typeof METHODS = {
    ...METHODS,
    "ui/initialize"() {
      const scene = link.scene();
      known = contextOf(scene);
      return { ...HOST, hostContext: { ...known, toolInfo: { tool: scene.tool }, viewState: scene.state ?? null } };
    },
    "ui/notifications/initialized"() {
      stage = "waiting";
      notify("ui/notifications/tool-input", { arguments: link.scene().call.input });
      update();
    },
  };

  async function answer(method: string, params: Fields): Promise<Fields> {
    if (!Object.hasOwn(methods, method)) return { error: { code: -32601, message: `Unknown method ${method}` } };
    try {
      return { result: (await methods[method]?.(link.actions(), params)) ?? {} };
    } catch (error) {
      return { error: { code: -32000, message: messageOf(error) } };
    }
  }

  return {
    script: "",
    update,
    async receive({ jsonrpc, id, method, params }) {
      if (jsonrpc !== "2.0" || typeof method !== "string") return;
      const reply = await answer(method, fieldsOf(params) ?? {});
      if (id !== undefined) link.send(`${method} ${reply.error ? "error" : "result"}`, { jsonrpc, id, ...reply });
    },
  };
}
