import { codeOf, isObject, type JsonObject, messageOf } from "../../base/index.js";
import type { Call } from "../call.js";
import { serveOnLoopback } from "../process/loopback.js";
import type { Operator, Question } from "../types.js";
import { askUser } from "./ask-user.js";

/** Commands have no terminal, so their questions travel over loopback to the run that can ask. */
export interface PromptRelay {
  readonly ask: Operator["ask"];
  /** Tells commands where to ask. */
  readonly variables: Record<string, string>;
  close(): void;
}

export async function servePrompts(askHere: Operator["ask"]): Promise<PromptRelay> {
  const { url, token, close } = await serveOnLoopback(async (body, response, signal) => {
    if (!isObject(body)) return response.writeHead(400).end("the body must be a JSON object");
    return askHere(questionOf(body), signal).then(
      (answers) => response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answers)),
      (error: unknown) => response.writeHead(500).end(messageOf(error)),
    );
  });
  return { ask: askHere, variables: { GPTSCRIPT_PROMPT_URL: url, GPTSCRIPT_PROMPT_TOKEN: token }, close };
}

/** Under `serve`, lets a credential command ask its own caller. A question without an answer yet ends the run. */
export async function withPrompts<Result>(
  call: Call,
  run: (variables: PromptRelay["variables"]) => Promise<Result>,
): Promise<Result> {
  if (!call.services.links || !call.providesCredential) return run({});
  let needed: unknown;
  const relay = await servePrompts((question) =>
    askUser(call, question).catch((error: unknown) => {
      if (codeOf(error) === "input_needed") needed ??= error;
      throw error;
    }),
  );
  // A script may go on after its question has failed, and what it then prints must not be stored.
  return run(relay.variables).finally(() => {
    relay.close();
    if (needed) throw needed;
  });
}

/** gptscript's SDKs send fields as names with commas, as a list of names or as a list of objects. */
export function questionOf(body: JsonObject): Question {
  const given: unknown[] = Array.isArray(body.fields) ? body.fields : String(body.fields ?? "").split(",");
  return {
    message: String(body.message ?? ""),
    fields: given.map((field) => String(isObject(field) ? (field.name ?? "") : field).trim()).filter(Boolean),
    sensitive: [body, ...given].some((part) => isObject(part) && String(part.sensitive) === "true"),
  };
}
