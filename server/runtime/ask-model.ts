import type { ChatReply, ChatRequest } from "../model/index.js";
import type { Call } from "./call.js";

/** One model request on behalf of a call, with its events. */
export async function askModel(call: Call, request: ChatRequest): Promise<ChatReply> {
  const onText = (text: string): void => call.emit({ type: "callProgress", text });
  const reply = await call.services.models.chat(request, { signal: call.signal, onText });
  call.emit({ type: "modelReply", model: request.model, usage: reply.usage, cached: reply.cached });
  return reply;
}
