import { GptserveError, isLoopback } from "../../base/index.js";
import type { CallOptions, Operation } from "../types.js";
import { authNeeds, type Need } from "./needs.js";
import { sameSlot } from "./requirements.js";
import { storableOf } from "./stored.js";
import { accessToken, basic } from "./tokens.js";
import type { Fixed, Scheme, Storable, StoredValues } from "./types.js";
import { expand, looksSecret, variablesIn } from "./variables.js";

export interface Credentials {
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
  rejected: readonly string[] = [],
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
    if (found && storable(scheme).fields.some((field) => found.env[field])) stored.set(scheme, found);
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
  for (const need of needs) {
    if (!isFree(need)) continue;
    const { scheme, method, templates } = need;
    const [first = "", second = ""] = templates;
    const kept = stored.get(scheme);
    let value: string;
    if (kept) {
      const { TOKEN = "", USERNAME = "", PASSWORD = "" } = kept.env;
      value = method === "basic" ? basic(USERNAME, PASSWORD) : TOKEN.trim();
      secrets.push(PASSWORD || USERNAME);
      if (kept.renewable) tokens.push(value);
    } else if (method === "value") value = fill(first, true);
    else if (method === "basic") {
      // Some APIs take their key as the user name, with no password.
      value = basic(second ? expand(first, secret) : fill(first, true), fill(second, true));
    } else {
      const url = URL.canParse(scheme.tokenUrl ?? "", base.href) ? new URL(scheme.tokenUrl ?? "", base) : undefined;
      if (!url) throw new GptserveError("invalid", `the tokenUrl of "${scheme.name}" is not a URL`);
      checkTarget(url, tokenHost(scheme), `auth.${scheme.name}.tokenUrl`);
      const grant = { url: url.href, id: expand(first, secret), secret: fill(second, true), scopes: scheme.scopes };
      value = await accessToken(grant, options.limits, rejected);
      tokens.push(value);
    }
    secrets.push(value);
    values.push({ ...scheme.slot, value: { apiKey: "", basic: "Basic ", token: "Bearer " }[scheme.kind] + value });
  }
  const names = ways.map((way) => way.flatMap(({ variables }) => variables).join(" and ")).filter(Boolean);
  const advice = chosen.length > 0 ? "" : `No security scheme is met. The owner can set ${names.join(", or ")}.`;
  for (const value of secrets) options.onSecret?.(value);
  return { values, secrets: secrets.filter(Boolean), tokens, advice, wanted };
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
