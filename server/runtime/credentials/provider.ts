import { GptserveError, type JsonObject, stringifyJson } from "../../base/index.js";
import { displayName, type Link, type Tool } from "../../loader/index.js";
import { boundArguments } from "../arguments/bindings.js";
import { argumentsIn, Call } from "../call.js";
import { visibleInput } from "../process/call-variables.js";
import type { Variables } from "../process/environment.js";
import { isSystemVariable } from "../process/variable-names.js";
import { type Credential, readCredential, type StoredCredential } from "./vault/credential.js";

interface Arguments {
  readonly args: JsonObject;
  /** The values among them that a stranger chose. */
  readonly chosen: readonly string[];
}

interface Request extends Arguments {
  /** The variables of the credentials before this one. */
  readonly earlier: Variables;
  /** The expired credential to renew. */
  readonly existing: StoredCredential | undefined;
  readonly mayAsk: boolean;
  readonly signal: AbortSignal;
}

/** Errors that quote no output, and so may pass through a provider that needed the failing one. */
const harmless = new WeakSet<GptserveError>();

export function providerArguments(call: Call, { tool, reference }: Link): Arguments {
  const { policy } = call.services;
  const given = { ...argumentsIn(call.resumes?.input ?? ""), ...visibleInput(call).args };
  const { bindings = [] } = reference;
  const textOf = (value: unknown): string => (typeof value === "string" ? value : stringifyJson(value));
  if (bindings === "*") return { args: given, chosen: policy.trusted ? [] : Object.values(given).map(textOf) };
  const args: JsonObject = {};
  const chosen: string[] = [];
  for (const binding of bindings) {
    const { value, variable, name } = binding;
    const bound = boundArguments(call, tool, { ...reference, bindings: [binding] });
    // gptscript's providers often declare no parameters, and still get their arguments.
    if (name && Object.keys(bound).length === 0) bound[name] = variable ? given[variable] : value;
    for (const [key, found] of Object.entries(bound)) {
      if (found === undefined) continue;
      args[key] = found;
      if (variable && !policy.trusted) chosen.push(textOf(found));
    }
  }
  return { args, chosen };
}

/** Runs a credential provider. No error of it shows what it printed. */
export async function runProvider(call: Call, tool: Tool, request: Request): Promise<Credential> {
  const { args, chosen, earlier, existing, mayAsk, signal } = request;
  const refuse = (reason: string, fix?: string, code: GptserveError["code"] = "failed"): GptserveError => {
    const message = `the credential provider "${displayName(tool)}" ${reason}`;
    const error = new GptserveError(code, message, { at: tool.kind === "builtin" ? undefined : tool.at(), fix });
    harmless.add(error);
    return error;
  };
  const services = mayAsk ? call.services : { ...call.services, links: undefined, operator: undefined };
  const input = Object.keys(args).length > 0 ? stringifyJson(args) : "";
  const spec = { tool, input, role: "credential", passes: Object.keys(args), signal } as const;
  const provider = new Call(services, call.run, spec, call);
  const { GPTSCRIPT_EXISTING_CREDENTIAL: _anothers, ...inherited } = earlier;
  provider.credentials = existing ? { ...inherited, GPTSCRIPT_EXISTING_CREDENTIAL: asUpstream(existing) } : inherited;
  provider.usedCredentials = [];
  const { text, chat } = await services.execute(provider).catch((error: unknown) => {
    signal.throwIfAborted();
    const known = error instanceof GptserveError ? error : undefined;
    if (known && (known.code === "input_needed" || harmless.has(known))) throw known;
    if (known && known.code !== "failed" && known.code !== "aborted") {
      throw refuse(`failed: ${known.reason.split("\n")[0]}`, known.fix, known.code);
    }
    const exit = /^"[^\n]*" (exited with code \d+|was ended by \w+)/.exec(known?.reason ?? "")?.[1];
    throw refuse(exit ?? "failed", "Its output may be secret and is not shown: run it alone with gptserve run.");
  });
  if (chat) throw refuse("starts a chat", "Make it a command.", "invalid");
  const credential = text.trim() ? readCredential(text) : { env: {} };
  if (typeof credential === "string") {
    throw refuse(`printed something that ${credential}`, 'It must print only {"env":{"NAME":"value"}}.');
  }
  const names = new Set(chosen.map((value) => value.trim().toUpperCase()));
  const isSteered = (name: string): boolean =>
    isSystemVariable(name) || Object.hasOwn(earlier, name) || names.has(name.toUpperCase());
  if (chosen.length > 0 && Object.keys(credential.env).some(isSteered)) {
    const fix = "Write the variable's name into the reference, and pass the caller's arguments only as values.";
    throw refuse("got a caller's argument, and so may not set this variable", fix, "refused");
  }
  return credential;
}

function asUpstream({ name, context, env, expiresAt, refreshToken = "", checkParam = "" }: StoredCredential): string {
  return JSON.stringify({ context, toolName: name, type: "tool", env, checkParam, expiresAt, refreshToken });
}
