import type { Operation } from "../types.js";
import { AUTHORIZATION } from "./schemes.js";
import type { Scheme } from "./types.js";
import { hostTemplate, variablesIn } from "./variables.js";

export const HOST_TOKEN = "BEARER_TOKEN";
const FLOWS = ["password", "clientCredentials"] as const;
type Flow = (typeof FLOWS)[number];

/** One way to meet a scheme. */
export interface Need {
  readonly scheme: Scheme;
  readonly method: "value" | "basic" | Flow;
  /** One value, or a name and its secret, with `${VAR}` not yet filled in. */
  readonly templates: readonly string[];
  readonly variables: readonly string[];
}

/** The ways to sign a call, in order of choice. Each needs all of its entries. The last is the host's bearer token. */
export function authNeeds(operation: Operation, base: URL): Need[][] {
  const hostToken: Scheme = {
    name: HOST_TOKEN,
    kind: "token",
    slot: AUTHORIZATION,
    scopes: [],
    tokenUrl: undefined,
    settings: {},
  };
  // All ready tokens, or else one flow wherever it exists: every mix would grow without bound.
  const declared = operation.security.alternatives.flatMap((schemes) =>
    [undefined, ...FLOWS.filter((flow) => schemes.some((scheme) => hasFlow(scheme, flow)))].map((flow) =>
      schemes.map((scheme) => needOf(scheme, base, flow)),
    ),
  );
  return [...declared, [needOf(hostToken, base)]].filter((needs) => needs.every((need) => need !== undefined));
}

const hasFlow = (scheme: Scheme, flow: Flow): boolean =>
  Boolean(flow === "password" ? scheme.passwordUrl : scheme.tokenUrl);

function needOf(scheme: Scheme, base: URL, flow?: Flow): Need | undefined {
  const { token, username, password, clientId, clientSecret } = scheme.settings;
  const usual = (...suffix: string[]): string | undefined => hostTemplate(base, scheme.name, ...suffix);
  const method = scheme.kind === "basic" ? "basic" : flow && hasFlow(scheme, flow) ? flow : "value";
  const login = [username ?? usual("USERNAME"), password ?? usual("PASSWORD")];
  const templates = {
    value: [token ?? usual()],
    basic: login,
    password: login,
    clientCredentials: [clientId ?? usual("CLIENT_ID"), clientSecret ?? usual("CLIENT_SECRET")],
  }[method];
  if (!templates.every((template) => template !== undefined)) return undefined;
  return { scheme, method, templates, variables: templates.flatMap(variablesIn) };
}
