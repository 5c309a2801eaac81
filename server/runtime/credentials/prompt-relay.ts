import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { codeOf, hashOf, isObject, type JsonObject, messageOf, tryParseJson } from "../../base/index.js";
import type { Call } from "../call.js";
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
  const token = randomBytes(24).toString("base64url");
  const server = createServer(async (incoming, response) => {
    if (hashOf(incoming.headers.authorization ?? "") !== hashOf(`Bearer ${token}`)) {
      return void response.writeHead(401).end("the token is not GPTSCRIPT_PROMPT_TOKEN");
    }
    const left = new AbortController();
    response.on("close", () => left.abort());
    try {
      const body = tryParseJson(await text(incoming));
      if (!isObject(body)) return void response.writeHead(400).end("the body must be a JSON object");
      const answers = await askHere(questionOf(body), left.signal);
      response.writeHead(200, { "content-type": "application/json" }).end(JSON.stringify(answers));
    } catch (error) {
      response.writeHead(500).end(messageOf(error));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  return {
    ask: askHere,
    variables: { GPTSCRIPT_PROMPT_URL: `http://127.0.0.1:${port}`, GPTSCRIPT_PROMPT_TOKEN: token },
    close: () => server.close().closeAllConnections(),
  };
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
