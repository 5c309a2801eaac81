import type { Exchange } from "./exchange.js";
import type { LegacyAdapter } from "./legacy.js";
import type { Reply } from "./reply.js";
import type { McpService } from "./service.js";

/** Where the answers to one POST go. */
export type Answers = Pick<Reply, "onAbandon" | "send" | "finish">;

/** A POST's part in a session of the old SSE transport, which answers on another connection. */
export interface SseChannel {
  readonly sessionId: string;
  readonly answers: Answers;
}

export interface SseAdapter {
  /** Returns once the messages are accepted or refused, which may be before they are answered. */
  handle(exchange: Exchange, channel: SseChannel): Promise<void>;
  close(): Promise<void>;
}

/** That transport is older than the modern era, so only the legacy SDK serves it. */
export function createSseAdapter(service: McpService): SseAdapter {
  let legacy: Promise<LegacyAdapter> | undefined;
  return {
    async handle(exchange, channel) {
      legacy ??= import("./legacy.js").then(({ LegacyAdapter }) => new LegacyAdapter(service));
      return (await legacy).handle(exchange, channel);
    },
    close: async () => (await legacy)?.close(),
  };
}
