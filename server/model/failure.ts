import { codeOf, GptserveError, isObject, messageOf, requestedWait, shorten, tryParseJson } from "../base/index.js";
import type { Endpoint } from "./endpoints.js";
import { untilReset } from "./rate-limit.js";

/** An endpoint said no, with an HTTP status or in the middle of its reply. */
export class Refusal extends Error {
  readonly status: number;
  /** The message with the error's code and parameter, to recognise it by. */
  readonly detail: string;
  /** The request's field at fault, if the endpoint says. */
  readonly param: string | undefined;
  readonly waitMs: number | undefined;

  constructor(status: number, body: string, headers?: Headers) {
    // Gemini wraps its error in a list.
    const [parsed] = [tryParseJson(body)].flat();
    const error = isObject(parsed) ? (parsed.error ?? parsed) : body;
    const fields = isObject(error) ? error : { message: error };
    const said = typeof fields.message === "string" ? fields.message : body.replace(/\s+/g, " ");
    super(headers ? `HTTP ${status} ${said}`.trim() : said);
    this.status = status;
    this.detail = [said, fields.code, fields.type, fields.param].join(" ");
    this.param = typeof fields.param === "string" ? fields.param : undefined;
    this.waitMs =
      headers && (requestedWait((name) => headers.get(name)) ?? (status === 429 ? untilReset(headers) : undefined));
  }

  get isTooLong(): boolean {
    const words = /context.?(?:length|size|window)|prompt is too long|too many (?:input )?tokens|input token count/i;
    return this.status === 413 || (this.status !== 429 && words.test(this.detail));
  }

  /** The model was retired, or never existed. */
  get isUnknownModel(): boolean {
    const codes = /model_(?:not_found|decommissioned)|DeploymentNotFound|ModelDeprecated/i;
    const words = /\bmodel\b.{0,100}(?:not exist|not found|deprecated|retired|shut down|no longer)/i;
    return [400, 404, 410].includes(this.status) && (codes.test(this.detail) || words.test(this.detail));
  }

  get hasTooManyTools(): boolean {
    const words =
      /too many (?:tools|functions)|\btools'? ?: (?:array too long|maximum)|(?:at most|maximum of|more than) \d+ (?:tools|function)/i;
    return words.test(this.detail);
  }

  /** The model reasons, but not with the effort that was asked for. */
  get isWrongEffort(): boolean {
    return /reasoning.effort/.test(this.detail) && /(?:unsupported|invalid).value|supported values/i.test(this.detail);
  }

  /** Reasoning that was sent back cannot be read any more, as after a change to another organisation's key. */
  get isStaleReasoning(): boolean {
    return /invalid_encrypted_content|Item with id .* not found/.test(this.detail);
  }
}

/** Whether the same request may succeed later. What is neither ours nor a refusal comes from the network. */
export function mayPass(error: unknown): boolean {
  if (!(error instanceof Refusal)) return !(error instanceof GptserveError);
  if (error.isTooLong || error.detail.includes("insufficient_quota")) return false;
  return [408, 409, 429].includes(error.status) || error.status >= 500;
}

/** The error to show. It has no `cause`, as that may hold the key. */
export function explain(error: unknown, subject: string, endpoint: Endpoint, fix?: string): GptserveError {
  let root = error;
  while (root instanceof Error && root.cause && !(root instanceof GptserveError)) root = root.cause;
  const own = root instanceof GptserveError ? root : undefined;
  const said = (own?.reason ?? (messageOf(root) || codeOf(root) || "no reason given")).replace(/\/\/[^/\s]*@/g, "//");
  const reason = shorten(endpoint.apiKey ? said.replaceAll(endpoint.apiKey, "[secret]") : said, 600);
  return new GptserveError(own?.code ?? "unavailable", `${subject} failed: ${reason}`, {
    fix: own ? own.fix : (fix ?? fixFor(error, endpoint)),
  });
}

function fixFor(error: unknown, { keyVariable, azure }: Endpoint): string | undefined {
  if (!(error instanceof Refusal)) return "Check that the endpoint is running, and its address.";
  if (error.isTooLong) return "Send less, or choose a model with a larger context.";
  if (error.status === 401 || error.status === 403) return keyVariable && `Check ${keyVariable}.`;
  const setting = azure?.deployment ? "OPENAI_AZURE_DEPLOYMENT" : 'the tool\'s "Model:" line, or else --default-model';
  if (error.isUnknownModel) return `Name a current ${azure ? "deployment" : "model"} in ${setting}.`;
  if (error.status === 404) return `Check the base URL, and the name in ${setting}.`;
  return error.waitMs ? `Try again in ${Math.ceil(error.waitMs / 1000)} s.` : undefined;
}
