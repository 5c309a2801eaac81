import { type ReactNode, useState } from "react";
import { DIALECTS } from "../host/dialects.js";
import { WidgetView } from "../host/widget-view.js";
import { servedStore } from "../live.js";
import { CallStatus } from "../result-view.js";
import { useStore } from "../store.js";
import type { Tool } from "../types.js";
import type { Item } from "./converse.js";
import type { Chat } from "./use-chat.js";

export function ChatPanel({ chat }: { chat: Chat }): ReactNode {
  const { model, tools } = useStore(servedStore);
  const [draft, setDraft] = useState("");
  if (!model) {
    return (
      <p className="empty">
        To chat with the app, set <code>OPENAI_API_KEY</code> or <code>OPENAI_BASE_URL</code> and start the server
        again.
      </p>
    );
  }

  const withWidget = (item: Item): Tool | undefined =>
    item.kind === "call"
      ? tools.find((tool) => tool.name === item.call.tool && DIALECTS["MCP Apps"].widgetUri(tool))
      : undefined;
  const latest = chat.items.findLast(withWidget);

  function render(item: Item): ReactNode {
    if (item.kind !== "call")
      return (
        <p key={item.id} className={`said ${item.kind}`}>
          {item.text}
        </p>
      );
    const { call } = item;
    const tool = withWidget(item);
    return (
      <div key={item.id} className="called">
        <button type="button" className="quiet row" onClick={() => chat.inspect(call.id)}>
          Called <span className="name">{call.tool}</span> <CallStatus call={call} />
        </button>
        {tool && (
          <WidgetView
            tool={tool}
            call={call}
            latest={item === latest}
            onFollowUp={chat.send}
            onModelContext={(context) => chat.tellModel(call.id, context)}
          />
        )}
      </div>
    );
  }

  return (
    <div className="chat">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <div className="thread" role="log" aria-label="Conversation" tabIndex={0}>
        <div>
          {chat.items.length === 0 && <p className="empty">Ask for something that the app's tools can do.</p>}
          {chat.items.map(render)}
          {chat.isBusy && <p className="muted">Thinking…</p>}
        </div>
      </div>
      <form
        className="row composer"
        onSubmit={(event) => {
          event.preventDefault();
          if (draft.trim()) chat.send(draft);
          setDraft("");
        }}
      >
        <input
          aria-label="Message"
          placeholder={`Message ${model}`}
          value={draft}
          onChange={({ target }) => setDraft(target.value)}
        />
        <button type="button" className="quiet" onClick={chat.isBusy ? chat.stop : chat.restart}>
          {chat.isBusy ? "Stop" : "Start over"}
        </button>
        <button type="submit" className="primary">
          Send
        </button>
      </form>
    </div>
  );
}
