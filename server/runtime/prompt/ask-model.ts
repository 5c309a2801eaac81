import type { ChatReply, ChatRequest } from "../../model/index.js";
import type { Call } from "../call.js";
import { journalled } from "../steps/journal.js";
import { providerFor } from "./providers.js";

/** One model request on behalf of a call, with its events. */
export async function askModel(call: Call, request: ChatRequest): Promise<ChatReply> {
  const { models, cacheReplies, cacheDir } = call.services;
  const mayCache = cacheReplies && call.tool.settings.cache !== false;
  const step = { key: call.nextKey("model"), kind: "model", repeatable: true } as const;
  const reply = await journalled(call, step, request.model, async () =>
    models.chat(request, {
      signal: call.signal,
      onText: (text) => call.progress(text),
      provider: await providerFor(call, request.model),
      cache: mayCache ? { dir: cacheDir, owner: call.run.caller.id } : undefined,
    }),
  );
  call.emit({ type: "modelReply", model: request.model, usage: reply.usage, cached: reply.cached, cut: reply.cut });
  return reply;
}
