import { useRef, useState } from "react";
import type { Call } from "../types.js";
import { type Conversation, converse, type Item } from "./converse.js";

export interface Chat {
  readonly items: readonly Item[];
  readonly isBusy: boolean;
  /** The call that the inspector shows: the one last picked, or else the latest. */
  readonly inspected: Call | undefined;
  inspect(id: string): void;
  send(text: string): void;
  tellModel(callId: string, context: unknown): void;
  stop(): void;
  restart(): void;
}

const begin = (): Conversation => ({ messages: [], contexts: new Map() });

export function useChat(): Chat {
  const [items, setItems] = useState<readonly Item[]>([]);
  const [unanswered, setUnanswered] = useState(0);
  const [picked, inspect] = useState<string>();
  const [conversation, setConversation] = useState(begin);
  const turns = useRef({ queue: Promise.resolve(), controller: new AbortController() }).current;
  const calls = items.flatMap((item) => (item.kind === "call" ? [item.call] : []));

  function show(item: Item): void {
    setItems((shown) =>
      shown.some(({ id }) => id === item.id) ? shown.map((old) => (old.id === item.id ? item : old)) : [...shown, item],
    );
  }

  return {
    items,
    isBusy: unanswered > 0,
    inspected: calls.find(({ id }) => id === picked) ?? calls.at(-1),
    inspect,
    send(text) {
      const { signal } = turns.controller;
      inspect(undefined);
      setUnanswered((count) => count + 1);
      // A widget's follow-up may come while the model is still answering.
      turns.queue = turns.queue
        .then(() => converse(conversation, text, show, signal))
        .then(() => setUnanswered((count) => count - 1));
    },
    tellModel: (callId, context) => void conversation.contexts.set(callId, context),
    stop() {
      turns.controller.abort();
      turns.controller = new AbortController();
    },
    restart() {
      setConversation(begin());
      setItems([]);
    },
  };
}
