import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, request } from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { GptserveError, hashOf, isObject, messageOf, tryParseJson } from "../../base/index.js";
import type { Operator, Question } from "../../runtime/index.js";

/** Commands have no terminal, so their questions travel over loopback to the run that has one. */
export interface PromptRelay {
  readonly ask: Operator["ask"];
  /** Tells commands where to ask. */
  readonly variables: Record<string, string>;
  close(): void;
}

export async function openPromptRelay(askHere: Operator["ask"]): Promise<PromptRelay> {
  const { GPTSCRIPT_PROMPT_URL: url, GPTSCRIPT_PROMPT_TOKEN: inherited = "" } = process.env;
  if (url) return { ask: (question, signal) => askParent(url, inherited, question, signal), variables: {}, close() {} };

  const token = randomBytes(24).toString("base64url");
  const server = createServer(async (incoming, response) => {
    if (hashOf(incoming.headers.authorization ?? "") !== hashOf(`Bearer ${token}`)) {
      return void response.writeHead(401).end("the token is not GPTSCRIPT_PROMPT_TOKEN");
    }
    const left = new AbortController();
    response.on("close", () => left.abort());
    try {
      const question = questionOf(tryParseJson(await text(incoming)));
      if (!question) return void response.writeHead(400).end("the body must be a JSON object");
      const answers = await askHere(question, left.signal);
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

/** gptscript's SDKs send fields as names with commas, as a list of names or as a list of objects. */
function questionOf(body: unknown): Question | undefined {
  if (!isObject(body)) return undefined;
  const given: unknown[] = Array.isArray(body.fields) ? body.fields : String(body.fields ?? "").split(",");
  return {
    message: String(body.message ?? ""),
    fields: given.map((field) => String(isObject(field) ? (field.name ?? "") : field).trim()).filter(Boolean),
    sensitive: [body, ...given].some((part) => isObject(part) && String(part.sensitive) === "true"),
  };
}

/** Not through our HTTP client: a proxy must not see the answers, and a person may take any time. */
async function askParent(
  url: string,
  token: string,
  question: Question,
  signal: AbortSignal,
): Promise<Record<string, string>> {
  try {
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    const sent = request(url, { method: "POST", headers, signal, agent: false }).end(JSON.stringify(question));
    const [response] = (await once(sent, "response")) as [IncomingMessage];
    const body = await text(response);
    if (response.statusCode !== 200) throw new Error(body);
    return JSON.parse(body || "{}");
  } catch (error) {
    throw new GptserveError("unavailable", `asking through GPTSCRIPT_PROMPT_URL failed: ${messageOf(error)}`);
  }
}
