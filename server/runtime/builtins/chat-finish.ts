import type { Call } from "../call.js";
import { ChatFinish } from "../chat-finish.js";

export function chatFinish({ args, input }: Call): never {
  throw new ChatFinish((typeof args.return === "string" && args.return) || input);
}
