import { type ReactNode, useEffect, useState } from "react";
import { Banner } from "./banner.js";
import { AppName, buttonStyle } from "./brand.js";
import { ChatPanel } from "./chat/chat-panel.js";
import { useChat } from "./chat/use-chat.js";
import { Inspector } from "./inspector.js";
import { followServer, servedStore } from "./live.js";
import { RunsView } from "./runs/runs-view.js";
import { useFollowed } from "./runs/use-followed.js";
import { cancelRun } from "./runs/use-run.js";
import { changeSettings, settingsStore } from "./settings.js";
import { useStore } from "./store.js";
import { type Surface, surfacesOf } from "./surfaces/entries.js";
import { EntryPanel } from "./surfaces/entry-panel.js";
import { MentionPanel } from "./surfaces/mention-panel.js";
import { SurfaceList } from "./surfaces/surface-list.js";
import { Switch } from "./switch.js";
import { ToolList } from "./tool-list.js";
import { ToolPanel } from "./tool-panel.js";
import { Toolbar } from "./toolbar.js";
import { useCalls } from "./use-calls.js";
import { useHash } from "./use-hash.js";
import "./styles/controls.css";
import "./styles/layout.css";
import "./styles/preview.css";

const VIEWS = ["Tools", "Chat", "Runs"] as const;

export default function Playground(): ReactNode {
  useEffect(followServer, []);
  const { status, tools, brand } = useStore(servedStore);
  const { theme } = useStore(settingsStore);
  const [view, setView] = useState<(typeof VIEWS)[number]>("Tools");
  const calls = useCalls();
  const chat = useChat();
  const wanted = useHash();
  const [opened, setOpened] = useState<string>();
  const surfaces = surfacesOf(tools);
  const surface = view === "Tools" ? surfaces.find(({ key }) => key === opened) : undefined;
  const tool = surface?.tool ?? (wanted ? tools.find(({ name }) => name === wanted) : tools[0]);
  const call = tool && calls.latest.get(tool.name);
  const followed = useFollowed(view === "Chat" ? chat.inspected : call);

  function choose(name: string): void {
    location.hash = name;
    setOpened(undefined);
    setView("Tools");
  }

  function enter(name: string, input: Record<string, unknown>): void {
    changeSettings({ displayMode: "fullscreen" });
    void calls.run(name, input);
  }

  function open({ key, type, tool }: Surface): void {
    setOpened(key);
    setView("Tools");
    if (type === "global" || type === "thread") enter(tool.name, {});
  }

  function content(): ReactNode {
    if (status === "connecting") return <p className="empty">Connecting…</p>;
    if (view === "Chat") return <ChatPanel chat={chat} />;
    if (!tool) return <p className="empty">{wanted ? `No tool is named ${wanted}.` : "The app has no tools yet."}</p>;
    const { name } = tool;
    if (surface?.type === "mentions")
      return <MentionPanel call={call} onSearch={(query) => void calls.run(name, { query })} />;
    if (surface)
      return <EntryPanel key={surface.key} surface={surface} call={call} onFile={(file) => enter(name, { file })} />;
    return (
      <ToolPanel
        key={name}
        tool={tool}
        call={call}
        followed={followed}
        onStop={() => (followed?.runId ? cancelRun(followed.runId) : calls.stop(name))}
        onRun={(input) => {
          // Pins the choice, so that a reload that reorders the tools does not move it.
          choose(name);
          void calls.run(name, input);
        }}
      />
    );
  }

  return (
    <div className="app" data-look={theme} style={buttonStyle(brand)}>
      <header>
        <h1>
          <span className={`dot ${status}`} title={status} />
          <AppName brand={brand} /> <span className="muted">playground</span>
        </h1>
        <Switch label="View" values={VIEWS} value={view} onChange={setView} />
        <Toolbar />
      </header>
      <Banner />
      <div className="columns">
        {view === "Runs" ? (
          <RunsView />
        ) : (
          <>
            <ToolList tools={tools} chosen={view === "Tools" && !surface ? tool?.name : undefined} onChoose={choose}>
              <SurfaceList surfaces={surfaces} chosen={surface?.key} onOpen={open} />
            </ToolList>
            <main>{content()}</main>
            <Inspector call={followed} />
          </>
        )}
      </div>
    </div>
  );
}
