import { isObject, type JsonObject } from "../base/index.js";
import { InputNeeded } from "../runtime/index.js";
import { RpcError } from "./rpc.js";
import type { CallResult } from "./served.js";

const URL_ELICITATION_REQUIRED = -32042;

/** Has the client itself offer a link to its user, by a result or by throwing. */
export type Elicit = (needed: InputNeeded) => CallResult;

export function takesUrls(capabilities: unknown): boolean {
  return isObject(capabilities) && isObject(capabilities.elicitation) && isObject(capabilities.elicitation.url);
}

export function inputNeededIn(error: unknown): InputNeeded | undefined {
  if (error instanceof InputNeeded) return error;
  return error instanceof Error ? inputNeededIn(error.cause) : undefined;
}

export function linkResult({ message, link }: InputNeeded): CallResult {
  const text = `${message}

Show the user this link, and call the tool again when they are done there. It works once, for a short time. Never ask for the secret in the chat.
${link.url}`;
  return { content: [{ type: "text", text }], isError: true };
}

export const linkParams = ({ message, link }: InputNeeded): JsonObject => ({
  mode: "url",
  message: message.split("\n")[0],
  url: link.url,
});

/** Revision 2025-11-25. */
export const elicitByError: Elicit = (needed) => {
  const elicitations = [{ ...linkParams(needed), elicitationId: needed.link.id }];
  throw new RpcError(URL_ELICITATION_REQUIRED, "The user must open a link first", { elicitations });
};
