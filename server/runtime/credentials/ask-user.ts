import { codeOf, GptserveError } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { Question, RunRequest } from "../types.js";
import type { LinkRequest, SecretLinks } from "./vault/links.js";

/** The keys of the entered answers that each run has read. */
const used = new WeakMap<RunRequest, string[]>();

/** Asks at the terminal. Under `serve` it gives what the user has entered on our page, or throws with a link to it. */
export async function askUser(call: Call, question: Question): Promise<Record<string, string>> {
  const { operator, links } = call.services;
  const answers = links ? await askByLink(call, links, question) : await operator?.ask(question, call.signal);
  if (!answers) throw new GptserveError("unavailable", `"${displayName(call.tool)}" has nobody to ask`);
  if (question.sensitive) for (const answer of Object.values(answers)) call.secrets.add(answer);
  return answers;
}

async function askByLink(call: Call, links: SecretLinks, question: Question): Promise<Record<string, string>> {
  // An answer goes only to the tools that the page spoke for.
  const askers = call.chain().map(({ tool }) => tool.id);
  const key = JSON.stringify([call.run.caller.id, askers, question.message, question.fields, question.sensitive]);
  const answers = await links.answers.get(key);
  if (answers) {
    used.set(call.run, [...(used.get(call.run) ?? []), key]);
    return answers;
  }
  const reason = `"${calledName(call)}" needs something from the user.`;
  throw await linkError(call, links, reason, { ...question, goal: { kind: "answers", key } });
}

const calledName = (call: Call): string => displayName(call.run.tool);

/** The error that ends a run with a link for its user. */
export function linkError(
  call: Call,
  links: SecretLinks,
  reason: string,
  request: Omit<LinkRequest, "user" | "tool">,
): Promise<GptserveError> {
  return links.needed(call.secrets.hide(reason), {
    ...request,
    message: call.secrets.hide(request.message),
    user: call.run.caller.id,
    tool: calledName(call),
  });
}

/** Answers serve one run. They outlast one that stops at a further question, as the next will ask them all again. */
export async function spendingAnswers<Result>(call: Call, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (codeOf(error) === "input_needed") used.delete(call.run);
    throw error;
  } finally {
    if (used.has(call.run)) await dropAnswers(call);
  }
}

export async function dropAnswers({ run, services }: Call): Promise<void> {
  for (const key of used.get(run) ?? []) await services.links?.answers.take(key);
}
