import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { text } from "node:stream/consumers";
import { GptserveError, messageOf } from "../../base/index.js";
import { type Operator, type PromptRelay, type Question, servePrompts } from "../../runtime/index.js";

/** A run that a command started passes its questions up. Any other takes those of its own commands. */
export async function openPromptRelay(askHere: Operator["ask"]): Promise<PromptRelay> {
  const { GPTSCRIPT_PROMPT_URL: url, GPTSCRIPT_PROMPT_TOKEN: inherited = "" } = process.env;
  if (url) return { ask: (question, signal) => askParent(url, inherited, question, signal), variables: {}, close() {} };
  return servePrompts(askHere);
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
