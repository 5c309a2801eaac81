import type { Operation } from "../types.js";
import { AUTHORIZATION } from "./requirements.js";
import type { Scheme } from "./types.js";
import { hostTemplate, variablesIn } from "./variables.js";

/** One way to meet a scheme. */
export interface Need {
  readonly scheme: Scheme;
  readonly method: "value" | "basic" | "clientCredentials";
  /** One value, or a name and its secret, with `${VAR}` not yet filled in. */
  readonly templates: readonly string[];
  readonly variables: readonly string[];
}

/** The ways to sign a call, in order of choice. Each needs all of its entries. The last is the host's bearer token. */
export function authNeeds(operation: Operation, base: URL): Need[][] {
  const hostToken: Scheme = {
    name: "BEARER_TOKEN",
    kind: "token",
    slot: AUTHORIZATION,
    scopes: [],
    tokenUrl: undefined,
    settings: {},
  };
  // All ready tokens, or else client credentials wherever they exist: every mix would grow without bound.
  const declared = operation.security.alternatives.flatMap((schemes) =>
    (schemes.some(({ tokenUrl }) => tokenUrl) ? [false, true] : [false]).map((exchange) =>
      schemes.map((scheme) => needOf(scheme, base, exchange)),
    ),
  );
  return [...declared, [needOf(hostToken, base, false)]].filter((needs) => needs.every((need) => need !== undefined));
}

function needOf(scheme: Scheme, base: URL, exchange: boolean): Need | undefined {
  const { token, username, password, clientId, clientSecret } = scheme.settings;
  const usual = (...suffix: string[]): string | undefined => hostTemplate(base, scheme.name, ...suffix);
  const method = scheme.kind === "basic" ? "basic" : exchange && scheme.tokenUrl ? "clientCredentials" : "value";
  const templates = {
    value: [token ?? usual()],
    basic: [username ?? usual("USERNAME"), password ?? usual("PASSWORD")],
    clientCredentials: [clientId ?? usual("CLIENT_ID"), clientSecret ?? usual("CLIENT_SECRET")],
  }[method];
  if (!templates.every((template) => template !== undefined)) return undefined;
  return { scheme, method, templates, variables: templates.flatMap(variablesIn) };
}
