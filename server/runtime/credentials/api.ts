import { GptserveError } from "../../base/index.js";
import { nameScopes, type Storable, type StoredValues } from "../../openapi/index.js";
import type { Call } from "../call.js";
import { askUser, dropAnswers, linkError } from "./ask-user.js";
import type { LinkRequest } from "./vault/links.js";
import { refreshed } from "./vault/links-oauth.js";

/** The caller's credential for a security scheme, refreshed if it has expired or is among the `rejected`. */
export async function storedFor(
  call: Call,
  { name, grant }: Storable,
  rejected: readonly string[],
): Promise<StoredValues | undefined> {
  const { vault, limits } = call.services;
  const user = call.run.caller.id;
  let found = await vault.get(user, name);
  if (!found) return undefined;
  const hasExpired = Date.parse(found.expiresAt ?? "") <= Date.now();
  if (found.refreshToken && grant && (hasExpired || rejected.includes(found.env.TOKEN ?? ""))) {
    found = await refreshed(vault, user, found, grant, limits);
  } else if (hasExpired) return undefined;
  call.secrets.add(found?.refreshToken);
  return (
    found && {
      env: found.env,
      scopes: found.scopes,
      own: !found.shared,
      renewable: Boolean(found.refreshToken && grant),
    }
  );
}

const typing = new Map<string, Promise<void>>();

/** Gets what an API wants. Under `serve` it throws with a link; on a terminal it says whether there is now an answer. */
export async function askForSchemes(call: Call, wanted: readonly Storable[], refusal: string): Promise<boolean> {
  const { links, vault, operator } = call.services;
  const [first] = wanted;
  if (!first) return false;
  if (links) {
    const { name, origin, grant, lacking } = first;
    if (lacking && (await links.hasAnswered(call.run.caller.id, name, lacking))) {
      const minutes = Math.ceil(call.services.limits.secretLinkExpiry / 60);
      throw new GptserveError(
        "failed",
        `${refusal}\nThe user was just asked for ${nameScopes(lacking)}, and it was not granted.`,
        {
          fix: `Do not try again now. A call after ${minutes} min gives a new link.`,
        },
      );
    }
    const targets = wanted
      .filter((one) => !one.grant)
      .map((one) => ({
        ...targetOf(one.name, one.fields, wanted.length > 1 ? `${one.scheme} ` : ""),
        passwordGrant: one.passwordGrant,
      }));
    const request: Pick<LinkRequest, "goal" | "fields" | "message"> = grant
      ? { goal: { kind: "oauth", name, grant }, fields: [], message: scopesLine(grant.scopes) }
      : {
          goal: { kind: "credentials", targets },
          fields: targets.flatMap(({ fields }) => Object.values(fields)),
          message: wanted.map(questionFor).join(" "),
        };
    throw await linkError(call, links, refusal, { ...request, host: origin, sensitive: true, widens: lacking });
  }
  // Piped input is the tool's, and a script wants the API's own refusal.
  if (!operator || !process.stdin.isTTY) return false;
  for (const scheme of wanted) {
    const { name, fields } = scheme;
    const type = async (): Promise<void> => {
      const env = await askUser(call, { message: questionFor(scheme), fields, sensitive: true });
      if (Object.values(env).some(Boolean)) await vault.set(call.run.caller.id, name, { env });
    };
    const pending = typing.get(name) ?? type().finally(() => typing.delete(name));
    typing.set(name, pending);
    await pending;
  }
  return true;
}

function targetOf(
  name: string,
  variables: readonly string[],
  prefix = "",
): { name: string; fields: Record<string, string> } {
  return { name, fields: Object.fromEntries(variables.map((variable) => [variable, prefix + variable])) };
}

const scopesLine = (scopes: readonly string[]): string =>
  scopes.length > 0 ? `Allow it these scopes: ${scopes.join(", ")}.` : "";

function questionFor({ scheme, origin, passwordGrant, lacking }: Storable): string {
  const question = passwordGrant
    ? `Enter your name and password for ${new URL(passwordGrant.url).origin}.`
    : `Enter your credential "${scheme}" for ${origin}.`;
  return lacking ? `${question} It needs ${nameScopes(lacking)}.` : question;
}

/** Under `serve`, throws with a link on which the caller can replace a stored credential that `host` has rejected. */
export async function offerReplacement(call: Call, host: string | undefined, refusal: string): Promise<void> {
  const { links, vault } = call.services;
  const used = call.nearestCredentials();
  const found = await Promise.all(used.map(({ name, context }) => vault.get(call.run.caller.id, name, [context])));
  const rejected = found.filter((credential) => credential !== undefined);
  if (!links || rejected.length === 0) return;
  const targets = rejected.map(({ name, env, checkParam }) => ({ ...targetOf(name, Object.keys(env)), checkParam }));
  await dropAnswers(call);
  throw await linkError(call, links, refusal, {
    goal: { kind: "credentials", targets },
    host,
    message: `${rejected.map(({ name }) => `"${name}"`).join(" or ")} was rejected. Enter a new one.`,
    fields: [...new Set(rejected.flatMap(({ env }) => Object.keys(env)))],
    sensitive: true,
  });
}
