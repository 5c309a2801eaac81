import { GptserveError, isLoopback } from "../../base/index.js";
import type { CallOptions, Operation } from "../types.js";
import { authNeeds, HOST_TOKEN, type Need } from "./needs.js";
import { clientOf, passwordUrlOf } from "./oauth-client.js";
import { sameSlot } from "./requirements.js";
import { joinScopes } from "./scopes.js";
import { storableOf } from "./stored.js";
import { accessToken, basic, TokenRefusal } from "./tokens.js";
import type { Fixed, Grant, Scheme, Storable, StoredValues } from "./types.js";
import { expand, looksSecret, variablesIn } from "./variables.js";

/** The bearer token of a call. One from an "exchange" can be replaced without asking anyone. */
interface Bearer extends Pick<StoredValues, "scopes"> {
  readonly scheme: Scheme;
  readonly from: "owner" | "exchange" | "store";
  readonly isOwn: boolean;
}

/** What the API has said of the last try. */
interface Retry {
  readonly rejected?: readonly string[];
  readonly moreScopes?: readonly string[];
}

export interface Credentials {
  readonly bearer: Bearer | undefined;
  readonly values: Fixed[];
  /** What must not be seen anywhere else. */
  readonly secrets: string[];
  /** Those that came from a token URL, and so can be renewed. */
  readonly tokens: string[];
  /** What to say when the API refuses the call. */
  readonly advice: string;
  /** What the user could enter then: what is missing, or else what came from the store. */
  readonly wanted: Storable[];
}

export async function credentialsFor(
  operation: Operation,
  base: URL,
  options: CallOptions,
  { rejected = [], moreScopes }: Retry = {},
): Promise<Credentials> {
  const { fixed, remote } = operation.security;
  const secret = options.secret ?? ((): undefined => undefined);
  const secrets: string[] = [];
  const tokens: string[] = [];
  const fill = (template: string, isSecret: boolean): string => {
    const value = expand(template, secret);
    secrets.push(...variablesIn(template).map((name) => secret(name) as string), ...(isSecret ? [value] : []));
    return value;
  };
  const values = fixed.map((one) => ({ ...one, value: fill(one.value, looksSecret(one.name)) }));
  const isFree = ({ scheme }: Need): boolean => !values.some((one) => sameSlot(one, scheme.slot));
  // Names such as a-b.com and a.b.com share variables, so a stranger's document cannot be left to choose the host.
  const trusted = !remote || options.baseUrl ? undefined : new URL(remote);
  const tokenHost = (scheme: Scheme): URL | undefined => (remote && !scheme.settings.tokenUrl ? base : undefined);
  const storable = (scheme: Scheme): Storable =>
    storableOf(
      scheme,
      base,
      secret,
      (url, isTokenUrl) => !faultOf(url, isTokenUrl ? tokenHost(scheme) : undefined, ""),
    );
  const usesStore = options.stored && !faultOf(base, trusted, "");
  const stored = new Map<Scheme, StoredValues>();
  for (const scheme of usesStore ? operation.security.alternatives.flat() : []) {
    const found = await options.stored?.(storable(scheme), rejected);
    // A ready token also serves where a name and password would be asked for.
    const fields = [...storable(scheme).fields, ...(scheme.kind === "basic" ? [] : ["TOKEN"])];
    if (found && fields.some((field) => found.env[field])) stored.set(scheme, found);
  }
  const isSet = (need: Need): boolean => !isFree(need) || need.variables.every((name) => secret(name));
  const isMet = (needs: Need[]): boolean => needs.every((need) => stored.has(need.scheme) || isSet(need));
  const ways = authNeeds(operation, base);
  const met = ways.filter(isMet);
  const chosen = met.find((way) => way.some(({ scheme }) => stored.get(scheme)?.own)) ?? met[0] ?? [];
  const fromStore = (way: Need[]): Need[] => way.filter((need) => isFree(need) && stored.has(need.scheme));
  const begun = ways.slice(0, -1).find((way) => fromStore(way).length > 0) ?? ways.slice(0, -1)[0] ?? [];
  const open = chosen.length > 0 ? fromStore(chosen) : begun.filter((need) => !isMet([need]));
  const wanted = usesStore ? open.map(({ scheme }) => storable(scheme)) : [];
  // The host's bearer token joins any other credential that leaves the Authorization header free.
  const needs = [...chosen, ...ways.slice(-1).filter(isMet).flat()];

  if (secrets.length > 0 || needs.some(isFree)) checkTarget(base, trusted, "baseUrl");
  const exchange = async (scheme: Scheme, grant: Omit<Grant, "scopes">): Promise<string> => {
    secrets.push(grant.secret, grant.user?.password ?? "");
    const token = await accessToken(
      { ...grant, scopes: joinScopes(scheme.scopes, moreScopes) },
      options.limits,
      rejected,
    );
    tokens.push(token);
    return token;
  };
  let bearer: Bearer | undefined;
  let advice = chosen.length > 0 ? "" : adviceFor(ways);
  for (const need of needs) {
    if (!isFree(need)) continue;
    const { scheme, method, templates } = need;
    const [first = "", second = ""] = templates;
    const kept = stored.get(scheme);
    const passwordGrant = kept && !kept.env.TOKEN ? storable(scheme).passwordGrant : undefined;
    let value: string;
    if (kept && passwordGrant) {
      const { USERNAME: username = "", PASSWORD: password = "" } = kept.env;
      try {
        value = await exchange(scheme, { ...passwordGrant, user: { username, password } });
      } catch (error) {
        if (!(error instanceof TokenRefusal && error.isWrongPassword)) throw error;
        // The call goes out unsigned, so that the API's refusal leads to a new link.
        advice = `The stored name or password for "${scheme.name}" is wrong.`;
        break;
      }
    } else if (kept) {
      const { TOKEN = "", USERNAME = "", PASSWORD = "" } = kept.env;
      value = method === "basic" ? basic(USERNAME, PASSWORD) : TOKEN.trim();
      secrets.push(PASSWORD || USERNAME);
      if (kept.renewable) tokens.push(value);
    } else if (method === "value") value = fill(first, true);
    else if (method === "basic") {
      // Some APIs take their key as the user name, with no password.
      value = basic(second ? expand(first, secret) : fill(first, true), fill(second, true));
    } else {
      const address = (method === "password" ? passwordUrlOf(scheme, base) : scheme.tokenUrl) ?? "";
      const url = address && URL.canParse(address, base.href) ? new URL(address, base) : undefined;
      if (!url) throw new GptserveError("invalid", `the tokenUrl of "${scheme.name}" is not a URL`);
      checkTarget(url, tokenHost(scheme), `auth.${scheme.name}.tokenUrl`);
      const [name, password] = [expand(first, secret), fill(second, true)];
      const account =
        method === "password"
          ? { ...clientOf(scheme, base, secret), user: { username: name, password } }
          : { id: name, secret: password };
      value = await exchange(scheme, { ...account, url: url.href });
    }
    if (scheme.kind === "token" && scheme.name !== HOST_TOKEN) {
      const from = kept && !passwordGrant ? "store" : kept || method !== "value" ? "exchange" : "owner";
      bearer = { scheme, from, isOwn: kept?.own ?? false, scopes: kept?.scopes };
    }
    secrets.push(value);
    values.push({ ...scheme.slot, value: { apiKey: "", basic: "Basic ", token: "Bearer " }[scheme.kind] + value });
  }
  for (const value of secrets) options.onSecret?.(value);
  return { bearer, values, secrets: secrets.filter(Boolean), tokens, advice, wanted };
}

function adviceFor(ways: readonly Need[][]): string {
  const names = ways.map((way) => way.flatMap(({ variables }) => variables).join(" and ")).filter(Boolean);
  return `No security scheme is met. The owner can set ${names.join(", or ")}.`;
}

function checkTarget(target: URL, expected: URL | undefined, setting: string): void {
  const fault = faultOf(target, expected, setting);
  if (fault) throw fault;
}

function faultOf(target: URL, expected: URL | undefined, setting: string): GptserveError | undefined {
  if (target.protocol !== "https:" && !isLoopback(target.hostname)) {
    return new GptserveError("invalid", `credentials are not sent over plain HTTP to ${target.host}`, {
      fix: `The owner can give an https address as ${setting} in gptserve.yaml.`,
    });
  }
  if (expected && target.host !== expected.host) {
    return new GptserveError("invalid", `a remote document cannot send credentials to ${target.host}, another host`, {
      fix: `The owner can confirm the address as ${setting} in gptserve.yaml.`,
    });
  }
  return undefined;
}
