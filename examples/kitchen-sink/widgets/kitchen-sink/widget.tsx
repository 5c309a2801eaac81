import { publicUrl, useModal, useSafeArea, useToolResult, type WidgetMetadata } from "gptserve/widget";
import type { ReactNode } from "react";
import { ChatCard, FilesCard, HostCard, LayoutCard, StateCard, ToolsCard } from "./cards.js";
import "./style.css";

export const widgetMetadata: WidgetMetadata = {
  description: "A panel with a control for each feature of the widget kit",
  prefersBorder: true,
};

export default function KitchenSink(): ReactNode {
  const { status, output, error } = useToolResult<{ greeting: string }>();
  const { top, right, bottom, left } = useSafeArea();
  const modal = useModal<{ note: string }>();
  return (
    <main style={{ padding: `${top + 16}px ${right + 16}px ${bottom + 16}px ${left + 16}px` }}>
      <header>
        <img src={publicUrl("logo.svg")} alt="" width={40} height={40} />
        <div>
          <h1>Kitchen sink</h1>
          <p role={error ? "alert" : "status"}>{status === "pending" ? "Loading…" : (error ?? output?.greeting)}</p>
        </div>
      </header>
      {modal.isOpen && (
        <section aria-label="Modal">
          <p>{modal.params?.note}</p>
          <button type="button" ref={focus} onClick={modal.close}>
            Done
          </button>
        </section>
      )}
      <div className="cards" hidden={modal.isOpen}>
        <StateCard />
        <ToolsCard />
        <ChatCard />
        <LayoutCard />
        <FilesCard />
        <HostCard />
      </div>
    </main>
  );
}

function focus(button: HTMLButtonElement | null): void {
  button?.focus();
}
