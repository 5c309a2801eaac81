import { type ReactNode, useState } from "react";
import type { Fields } from "../../kit/host/result.js";
import { callTool } from "../api.js";
import { Code } from "../code.js";
import { Fold } from "../fold.js";
import { servedStore } from "../live.js";
import { changeSettings, settingsStore } from "../settings.js";
import { createStore, useStore } from "../store.js";
import { type Call, DISPLAY_MODES, type DisplayMode, type Tool } from "../types.js";
import { DIALECTS } from "./dialects.js";
import { Frame } from "./frame.js";
import { useLayout } from "./layout.js";
import { Modal } from "./modal.js";
import { Notices, useNotices } from "./notices.js";
import { sessionOf } from "./openai.js";
import type { Actions, Scene } from "./types.js";
import { usePage } from "./use-page.js";

interface Props {
  readonly tool: Tool;
  readonly call: Call;
  /** Only the latest widget follows the display mode switch. */
  readonly latest: boolean;
  readonly deepLink?: string;
  /** Stay in view in every display mode. */
  readonly controls?: ReactNode;
  onFollowUp?(text: string): void;
  onModelContext?(context: unknown): void;
}

// Kept outside the frames, so that a widget's state outlives a swap.
const stateStore = createStore<ReadonlyMap<string, unknown>>(new Map());

/** A call's widget, with all that a chat does for it. */
export function WidgetView({ tool, call, latest, deepLink, controls, onFollowUp, onModelContext }: Props): ReactNode {
  const settings = useStore(settingsStore);
  const { page, failure } = usePage(DIALECTS[settings.bridge].widgetUri(tool), settings.bridge);
  const [notices, notice] = useNotices(page?.uri);
  const [height, setHeight] = useState(240);
  const [ownMode, setOwnMode] = useState<DisplayMode>("inline");
  const [modal, setModal] = useState<Fields>();
  const [isClosed, setClosed] = useState(false);
  const [modelContext, setModelContext] = useState<unknown>();
  const states = useStore(stateStore);
  const displayMode = latest ? settings.displayMode : ownMode;
  const layout = useLayout(displayMode, settings.device);
  if (!page) return <p className="empty">{failure ?? "Loading the widget…"}</p>;

  const stateKey = page.bridge === "MCP Apps" ? `view ${call.id}` : `session ${sessionOf(call)}`;
  const scene: Scene = { ...settings, ...layout, displayMode, tool, call, deepLink, state: states.get(stateKey) };
  const setMode = (mode: DisplayMode): void => (latest ? changeSettings({ displayMode: mode }) : setOwnMode(mode));

  function refuse(text: string): never {
    notice({ label: "Refused", text, isBad: true });
    throw new Error(text);
  }

  const actions: Actions = {
    async callTool(name, input) {
      const target = servedStore.get().tools.find((served) => served.name === name);
      if (!target) return refuse(`No tool is named ${name}.`);
      if (!DIALECTS[page.bridge].mayCall(target)) return refuse(`${name} is not callable from widgets.`);
      return callTool(target.name, input);
    },
    saveState: (state) => stateStore.set(new Map(stateStore.get()).set(stateKey, state)),
    tellModel(context) {
      setModelContext(context);
      onModelContext?.(context);
    },
    followUp: onFollowUp ?? ((text) => notice({ label: "Follow-up", text })),
    offerLink(label, url) {
      if (!/^https?:\/\//i.test(String(url))) refuse(`${url} is not an http(s) link.`);
      notice({ label, text: String(url), isLink: true });
    },
    requestMode(wanted) {
      const mode = DISPLAY_MODES.find((known) => known === wanted) ?? displayMode;
      setMode(mode);
      return { mode };
    },
    openModal: setModal,
    close() {
      setMode("inline");
      setClosed(true);
    },
    resize: (pixels) => typeof pixels === "number" && pixels >= 0 && setHeight(Math.ceil(pixels)),
    report: (kind, text) =>
      notice({ label: kind === "violation" ? "CSP violation" : "Console error", text, isBad: true }),
  };

  return (
    <div className={`view ${settings.device}`}>
      {displayMode !== "fullscreen" && controls}
      {isClosed ? (
        <button type="button" className="quiet" onClick={() => setClosed(false)}>
          The widget closed itself. Show it again
        </button>
      ) : (
        <div className={`screen ${displayMode}`}>
          {displayMode !== "inline" && (
            <div className="row bar">
              <span className="name">{tool.title ?? tool.name}</span>
              {displayMode === "fullscreen" && controls}
              <button type="button" className="quiet end" onClick={() => setMode("inline")}>
                Back to the page
              </button>
            </div>
          )}
          <Frame
            key={page.uri}
            title="Widget"
            page={page}
            scene={scene}
            actions={actions}
            height={displayMode === "fullscreen" ? layout.maxHeight : Math.min(height, layout.maxHeight)}
          />
        </div>
      )}
      {modal && (
        <Modal options={modal} opener={page} scene={scene} actions={actions} onClose={() => setModal(undefined)} />
      )}
      {failure && <p className="mistake">{failure}</p>}
      <Notices notices={notices} />
      {Object.entries({ "Saved state": scene.state, "What the model sees of it": modelContext }).map(
        ([label, value]) =>
          value != null && (
            <Fold key={label} summary={<span className="caption">{label}</span>}>
              <Code value={value} />
            </Fold>
          ),
      )}
    </div>
  );
}
