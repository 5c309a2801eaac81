import { GptserveError, isLoopback } from "../base/index.js";
import { type Fixed, sameSlot } from "./security.js";
import { authNeeds, type Need } from "./security-needs.js";
import { accessToken, basic } from "./security-tokens.js";
import { expand, looksSecret, variablesIn } from "./security-variables.js";
import type { CallOptions, Operation } from "./types.js";

export interface Credentials {
  readonly values: Fixed[];
  /** What must not be seen anywhere else. */
  readonly secrets: string[];
  /** Those that came from a token URL, and so can be renewed. */
  readonly tokens: string[];
  /** What to say when the API refuses the call. */
  readonly advice: string;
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
  const isMet = (needs: Need[]): boolean =>
    needs.every((need) => !isFree(need) || need.variables.every((name) => secret(name)));
  const ways = authNeeds(operation, base);
  const chosen = ways.find(isMet) ?? [];
  // The host's bearer token joins any other credential that leaves the Authorization header free.
  const needs = [...chosen, ...ways.slice(-1).filter(isMet).flat()];

  if (secrets.length > 0 || needs.some(isFree)) {
    // Names such as a-b.com and a.b.com share variables, so a stranger's document cannot be left to choose the host.
    checkTarget(base, !remote || options.baseUrl ? undefined : new URL(remote), "baseUrl");
  }
  for (const need of needs) {
    if (!isFree(need)) continue;
    const { scheme, method, templates } = need;
    const [first = "", second = ""] = templates;
    let value = method === "value" ? fill(first, true) : expand(first, secret);
    if (method === "basic") {
      // Some APIs take their key as the user name, with no password.
      value = basic(second ? value : fill(first, true), fill(second, true));
    } else if (method === "clientCredentials") {
      const url = URL.canParse(scheme.tokenUrl ?? "", base.href) ? new URL(scheme.tokenUrl ?? "", base) : undefined;
      if (!url) throw new GptserveError("invalid", `the tokenUrl of "${scheme.name}" is not a URL`);
      checkTarget(url, remote && !scheme.settings.tokenUrl ? base : undefined, `auth.${scheme.name}.tokenUrl`);
      const grant = { url: url.href, id: value, secret: fill(second, true), scopes: scheme.scopes };
      value = await accessToken(grant, options.limits, rejected);
      tokens.push(value);
    }
    secrets.push(value);
    values.push({ ...scheme.slot, value: { apiKey: "", basic: "Basic ", token: "Bearer " }[scheme.kind] + value });
  }
  const names = ways.map((way) => way.flatMap(({ variables }) => variables).join(" and ")).filter(Boolean);
  const advice = chosen.length > 0 ? "" : `No security scheme is met. The owner can set ${names.join(", or ")}.`;
  return { values, secrets: secrets.filter(Boolean), tokens, advice };
}

function checkTarget(target: URL, expected: URL | undefined, setting: string): void {
  if (target.protocol !== "https:" && !isLoopback(target.hostname)) {
    throw new GptserveError("invalid", `credentials are not sent over plain HTTP to ${target.host}`, {
      fix: `The owner can give an https address as ${setting} in gptserve.yaml.`,
    });
  }
  if (expected && target.host !== expected.host) {
    throw new GptserveError("invalid", `a remote document cannot send credentials to ${target.host}, another host`, {
      fix: `The owner can confirm the address as ${setting} in gptserve.yaml.`,
    });
  }
}
