import { setImmediate as nextTurn } from "node:timers/promises";
import { codeOf, GptserveError, messageOf, shorten } from "../base/index.js";
import { ApiRefusal, type Caller, checkArguments } from "../runtime/index.js";
import { mayUse } from "./access.js";
import type { CallHandler, Middleware } from "./call.js";
import { type Elicit, inputNeededIn, linkResult } from "./elicitation.js";
import type { App } from "./feature.js";
import { refusalMeta, toCallResult } from "./results.js";
import type { CallResult, ServedTool } from "./served.js";

/** Hosts give up on a call after about a minute. */
const LINK_WAIT_MS = 45_000;

/** In characters. Parsing this much takes about 10 ms. */
const LARGE_OUTPUT = 2 ** 20;

let lastTurn = Promise.resolve();
const pipelines = new WeakMap<ServedTool, CallHandler>();

/** A tool's steps, composed on its first call. It answers a failure with a result, and throws only protocol errors. */
export function pipelineOf(app: App, entry: ServedTool): CallHandler {
  let pipeline = pipelines.get(entry);
  if (pipeline) return pipeline;
  const steps = [
    ...app.parts.flatMap((part) => part.outermost?.(entry) ?? []),
    observe(app, entry),
    ...(entry.access ? [authorise(app, entry.access)] : []),
    // A conversation's arguments differ from turn to turn.
    ...(entry.yields === "turn" ? [] : [validate(entry)]),
    ...app.parts.toReversed().flatMap((part) => part.around?.(entry) ?? []),
  ];
  pipeline = steps.reduceRight<CallHandler>((next, step) => (call) => step(call, next), runTool(app, entry));
  pipelines.set(entry, pipeline);
  return pipeline;
}

/** Counts and logs a request's outcome, and has the client ask its user for whatever is missing. */
function observe(app: App, { definition: { name } }: ServedTool): Middleware {
  const counters = app.parts.filter((part) => part.onCall);
  const count = (outcome: string, started: number): string => {
    const milliseconds = performance.now() - started;
    for (const part of counters) part.onCall?.(name, outcome, milliseconds / 1000);
    return `call ${name} ${outcome} ${Math.round(milliseconds)} ms`;
  };
  return async (call, next) => {
    if (!call.request) return next(call).catch((error: unknown) => resultOfFailure(app, call.caller, error));
    const { opened, questions, elicit } = call.request.context;
    const started = performance.now();
    try {
      // A client calls again as soon as its user agrees to open a link, long before the form is filled in.
      if (opened?.length) await app.links.untilFulfilled(opened, LINK_WAIT_MS, call.signal);
      const result = await next(call);
      // Even if the handler caught what its question threw.
      if (questions?.isWaiting) throw new GptserveError("failed", "a question is open");
      app.log.info(count(result.isError ? "failed" : "ok", started));
      return result;
    } catch (error) {
      const needed = inputNeededIn(error);
      if (needed || questions?.isWaiting) app.log.info(count("needs input", started));
      else if (call.signal.aborted) app.log.warn(count("cancelled", started));
      else {
        // Only the first line: the rest is the tool's output, which belongs to its caller.
        const reason = shorten(messageOf(error).split("\n")[0] ?? "", 300);
        app.log.warn(`${count(codeOf(error) === "invalid" ? "refused" : "failed", started)}: ${reason}`);
      }
      return questions?.isWaiting ? questions.result() : resultOfFailure(app, call.caller, error, elicit);
    }
  };
}

/** The answer to a call that threw. `elicit` is set when the client can open a link for its user. */
export function resultOfFailure(app: App, caller: Caller, error: unknown, elicit?: Elicit): CallResult {
  // All who have not signed in are one user, so a secret that one of them entered would serve them all.
  if (codeOf(error) === "input_needed" && app.settings.auth === "oauth" && !caller.signedIn) {
    return signInResult(app, caller, []);
  }
  const needed = inputNeededIn(error);
  if (needed) return elicit && needed.mayRepeat ? elicit(needed) : linkResult(needed);
  // Never structured, because some clients check even errors against the output schema.
  const result = { content: [{ type: "text", text: messageOf(error) }], isError: true };
  return error instanceof ApiRefusal ? { ...result, _meta: refusalMeta(error.output, app.settings) } : result;
}

function authorise(app: App, scopes: readonly string[]): Middleware {
  return async (call, next) => (mayUse(call.caller, scopes) ? next(call) : signInResult(app, call.caller, scopes));
}

/** The result that makes ChatGPT offer its sign-in. */
function signInResult({ parts }: App, caller: Caller, scopes: readonly string[]): CallResult {
  const wanted = scopes.length > 0 ? ` with the scope ${scopes.join(" and ")}` : "";
  const text = `Sign in${caller.signedIn ? " again" : ""}${wanted} to use this tool.`;
  // The scopes already granted are named too, so that the new token does not lose them.
  const scope = [...new Set([...(caller.scopes ?? []), ...scopes])].join(" ");
  const details = { error: "insufficient_scope", error_description: text, scope } as const;
  const headers = parts.flatMap(({ challenge }) => challenge?.(details) ?? []);
  return { content: [{ type: "text", text }], isError: true, _meta: { "mcp/www_authenticate": headers } };
}

function validate({ tool }: ServedTool): Middleware {
  return async (call, next) => {
    const args = checkArguments(tool, call.args);
    return next(args === call.args ? call : { ...call, args });
  };
}

/** The last step hands over to the runtime, whose own steps a nested call shares. */
function runTool({ runtime, parts }: App, entry: ServedTool): CallHandler {
  const presenter = parts.find((part) => part.present);
  return async ({ args, caller, signal, onEvent, journal, peer }) => {
    const request = { tool: entry.tool, input: args, caller, signal, onEvent, journal, peer };
    const output = await runtime.run(request);
    if (output.text.length > LARGE_OUTPUT) await ownTurn();
    return presenter?.present?.(output, entry, caller) ?? toCallResult(output, entry);
  };
}

/** Large outputs that arrive together are parsed one a turn of the event loop, so that others are served in between. */
function ownTurn(): Promise<void> {
  lastTurn = lastTurn.then(() => nextTurn());
  return lastTurn;
}
