import { GptserveError, stringifyJson } from "../../base/index.js";
import { displayName, type Link, linksFor, type Tool } from "../../loader/index.js";
import type { Call, Middleware, UsedCredential } from "../call.js";
import { hasBody } from "../kinds/shape.js";
import type { Variables } from "../process/environment.js";
import { providerArguments, runProvider } from "./provider.js";
import type { Credential, StoredCredential } from "./vault/credential.js";
import { EVERYONE } from "./vault/vault.js";

/** EX_NOPERM of sysexits.h, with which a command says that its credentials were rejected. */
const REJECTED = /^"[^\n]*" exited with code 77(?::|$)/;

interface Resolved {
  readonly variables: Variables;
  readonly used: readonly UsedCredential[];
}

/** Gives the call its tool's credentials, on top of those that it inherits. */
export async function applyCredentials(call: Call): Promise<void> {
  const { variables, used } = await credentialsOf(call, call.tool);
  call.credentials = { ...call.credentials, ...variables };
  call.usedCredentials = [...call.usedCredentials, ...used];
}

export const withCredentials: Middleware = async (call, next) => {
  await applyCredentials(call);
  return next(call);
};

/** The credentials that `tool` itself names, for the user of `call`. */
export async function credentialsOf(call: Call, tool: Tool): Promise<Resolved> {
  const variables: Variables = {};
  const used: UsedCredential[] = [];
  const expiries: number[] = [];
  for (const link of linksFor(tool, "credential")) {
    if (!hasBody(link.tool)) continue;
    const credential = await resolve(call, link, { ...call.credentials, ...variables });
    for (const value of [...Object.values(credential.env), credential.refreshToken]) call.secrets.add(value);
    Object.assign(variables, credential.env);
    if (credential.expiresAt) expiries.push(Date.parse(credential.expiresAt));
    if ("context" in credential) used.push({ name: credential.name, context: credential.context });
  }
  if (expiries.length > 0) {
    variables.GPTSCRIPT_CREDENTIAL_EXPIRATION = new Date(Math.min(...expiries)).toISOString().replace(/\.\d+/, "");
  }
  return { variables, used };
}

async function resolve(call: Call, link: Link, earlier: Variables): Promise<Credential | StoredCredential> {
  const { vault, overrides, providerJobs, policy } = call.services;
  const { alias, subject, target, check } = link.reference;
  const name = alias ?? subject;
  const override = overrides.get(name);
  if (override) return { env: override };
  const user = call.run.caller.id;
  const isKept = alias !== undefined || target.startsWith("github.com/");
  const find = async (): Promise<StoredCredential | undefined> => {
    const found = isKept ? await vault.get(user, name) : undefined;
    return (found?.checkParam || "") === (check ?? "") ? found : undefined;
  };
  const known = await find();
  if (known && !isExpired(known)) return known;
  if (call.chain().some(({ tool, role }) => role === "credential" && tool === link.tool)) {
    const reason = `the credential provider "${displayName(link.tool)}" needs itself`;
    throw new GptserveError("invalid", reason, { at: link.tool.at(), fix: "Take it out of its own credentials." });
  }
  const { args, chosen } = providerArguments(call, link);
  // What all users rely on is renewed only by its refresh token, never from what one of them chooses or enters.
  const renewsShared = Boolean(known?.shared && known.refreshToken && chosen.length === 0);
  const holder = renewsShared ? EVERYONE : user;
  const job = stringifyJson([link.tool.id, args, check, earlier]);
  const queue = stringifyJson([holder, isKept ? name : [job], call.providesCredential && call.depth]);
  const obtain = async (signal: AbortSignal): Promise<Credential | StoredCredential> => {
    const found = await find();
    if (found && !isExpired(found)) return found;
    const existing = Boolean(found?.shared) === renewsShared ? found : undefined;
    const mayAsk = policy.trusted || !renewsShared;
    const made = await runProvider(call, link.tool, { args, chosen, earlier, existing, mayAsk, signal });
    if (!isKept || made.ephemeral || !Object.values(made.env).some(Boolean)) return made;
    const env = Object.fromEntries(Object.entries(made.env).map(([key, value]) => [key, value.trim()]));
    const kept = { ...made, env, checkParam: check, name, context: existing?.context ?? vault.contexts[0] };
    await vault.set(existing ? holder : user, name, kept, kept.context);
    return kept;
  };
  return providerJobs.run(queue, job, call.signal, (signal) =>
    isKept ? vault.exclusively(queue, () => obtain(signal), signal) : obtain(signal),
  );
}

function isExpired({ expiresAt }: Credential): boolean {
  return expiresAt !== undefined && Date.parse(expiresAt) <= Date.now();
}

/** Throws a command's `error`. If that says that it was rejected, the user's credentials that it had are forgotten. */
export async function forgetRejected(call: Call, error: unknown): Promise<never> {
  if (!(error instanceof GptserveError) || !REJECTED.test(error.reason)) throw error;
  const forgotten: string[] = [];
  for (const { name, context } of call.nearestCredentials()) {
    if (await call.services.vault.delete(call.run.caller.id, name, context)) forgotten.push(`"${name}"`);
  }
  if (forgotten.length === 0) throw error;
  const fix = `The stored credential ${forgotten.join(", ")} was forgotten. Call again to get a new one.`;
  throw new GptserveError(error.code, error.reason, { fix });
}
