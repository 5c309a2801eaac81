/** Thrown by `sys.chat.finish`, and caught by the nearest chat above it, whose result `message` becomes. */
export class ChatFinish extends Error {
  override readonly name = "ChatFinish";
}
