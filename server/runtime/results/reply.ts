import { GptserveError, type HttpReply } from "../../base/index.js";
import type { Output, ReplyHead } from "../../loader/index.js";

/** These open a session, and no step needs them: credentials have their own way in. */
const PRIVATE_HEADER = /^(?:set-cookie2?|cookie|(?:proxy-)?authorization|(?:proxy-)?authentication-info)$/;

/** An API answered with a status of 400 or above. `output` is that reply, for a caller that can act on it. */
export class ApiRefusal extends GptserveError {
  readonly output: Output;

  constructor(message: string, output: Output) {
    super("failed", message);
    this.output = output;
  }
}

export function headOf({ status, headers, body }: HttpReply): ReplyHead {
  const kept: Record<string, string> = {};
  for (const [name, value] of Object.entries(headers)) {
    if (value !== undefined && !PRIVATE_HEADER.test(name)) kept[name] = Array.isArray(value) ? value.join(", ") : value;
  }
  return body.length > 0 ? { status, headers: kept } : { status, headers: kept, isEmpty: true };
}

/** The uncut body of an operation's reply, and "" when it had none. */
export function bodyOf({ text, whole, reply }: Output): string {
  return reply?.isEmpty ? "" : (whole ?? text);
}

/** An operation's output whatever its status. Any other failure is thrown on. */
export function withAnyStatus(called: Promise<Output>): Promise<Output> {
  return called.catch((error: unknown) => {
    if (error instanceof ApiRefusal) return error.output;
    throw error;
  });
}
