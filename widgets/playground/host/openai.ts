import { type Fields, fieldsOf } from "../../kit/host/result.js";
import { messageOf } from "../format.js";
import type { Call } from "../types.js";
import { changesOf } from "./changes.js";
import { downloadUrlOf, uploadedFiles, uploadFile } from "./files.js";
import { installOpenAi } from "./openai-stand-in.js";
import type { Actions, HostEnd, Link, Scene } from "./types.js";

const field = (options: unknown, name: string): unknown => fieldsOf(options)?.[name];

const METHODS: Readonly<Record<string, (actions: Actions, first: unknown, second: unknown) => unknown>> = {
  callTool: (actions, name, input) => actions.callTool(name, input),
  setWidgetState(actions, state) {
    actions.saveState(state);
    const isSplit = ["modelContent", "privateContent"].some((key) => key in (fieldsOf(state) ?? {}));
    actions.tellModel(isSplit ? field(state, "modelContent") : state);
  },
  sendFollowUpMessage: (actions, options) => actions.followUp(String(field(options, "prompt"))),
  requestDisplayMode: (actions, options) => actions.requestMode(field(options, "mode")),
  requestModal: (actions, options) => actions.openModal(fieldsOf(options) ?? {}),
  requestClose: (actions) => actions.close(),
  notifyIntrinsicHeight: (actions, height) => actions.resize(height),
  openExternal: (actions, options) => actions.offerLink("Open link", field(options, "href")),
  setOpenInAppUrl: (actions, options) => actions.offerLink("Open in app", field(options, "href")),
  uploadFile: (_, file) => uploadFile(file),
  selectFiles: uploadedFiles,
  getFileDownloadUrl: (_, options) => ({ downloadUrl: downloadUrlOf(field(options, "fileId")) }),
};

/** Calls whose results name the same session share their widget's state. */
export function sessionOf({ id, result }: Call): string {
  return String(result?._meta?.["openai/widgetSessionId"] ?? id);
}

function globalsOf({ call, device, displayMode, modal, theme, locale, maxHeight, insets, state }: Scene): Fields {
  const { input, result } = call;
  const isPhone = device === "phone";
  return {
    theme,
    locale,
    displayMode,
    maxHeight,
    safeArea: { insets },
    view: modal ? { mode: "modal", params: modal } : { mode: displayMode },
    userAgent: { device: { type: isPhone ? "mobile" : "desktop" }, capabilities: { hover: !isPhone, touch: isPhone } },
    widgetState: state ?? null,
    toolInput: input,
    toolOutput: result?.structuredContent ?? null,
    toolResponseMetadata: result
      ? { ...result._meta, "openai/widgetSessionId": sessionOf(call), mcp_tool_result: result }
      : null,
  };
}

export function openAiEnd(link: Link): HostEnd {
  let known = globalsOf(link.scene());
  let isReady = false;

  function update(): void {
    const globals = isReady && changesOf(known, globalsOf(link.scene()));
    if (!globals) return;
    known = { ...known, ...globals };
    link.send("openai:set_globals", { globals });
  }

  async function answer({ id, method, args }: Fields): Promise<void> {
    const name = String(method);
    if (!Object.hasOwn(METHODS, name) || !Array.isArray(args)) return;
    // The frame has this state already, and an echo could overwrite a newer one.
    if (name === "setWidgetState") known = { ...known, widgetState: args[0] ?? null };
    try {
      link.send(`${name} result`, { id, result: await METHODS[name]?.(link.actions(), args[0], args[1]) });
    } catch (error) {
      link.send(`${name} error`, { id, error: messageOf(error) });
    }
  }

  // As a string for JSON.parse, with no "<" that could end the script.
  const start = JSON.stringify(JSON.stringify([known, Object.keys(METHODS)])).replaceAll("<", "\\u003c");
  return {
    script: `(${installOpenAi})(...JSON.parse(${start}))`,
    update,
    receive(message) {
      if (message.method !== "ready") return void answer(message);
      isReady = true;
      update();
    },
  };
}
