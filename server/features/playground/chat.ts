import type { App } from "../../core/index.js";
import type { ChatReply, Message } from "../../model/index.js";

const ROLE =
  "You are the assistant of a chat app to which this server's tools are connected. Use them to help the user. " +
  "A tool may show its result in a widget; do not repeat at length what it shows.";

/** One model turn of the playground's chat, with the tools that a host would offer its model. */
export function chatTurn(
  { models, catalog }: App,
  messages: readonly Message[],
  signal: AbortSignal,
): Promise<ChatReply> {
  const functions = [...catalog.entries.values()]
    .filter(({ tool }) => tool.options.expose !== "app")
    .map(({ definition: { name, description, inputSchema } }) => ({ name, description, parameters: inputSchema }));
  return models.chat(
    { model: models.defaultModel, functions, messages: [{ role: "system", text: ROLE }, ...messages] },
    { signal },
  );
}
