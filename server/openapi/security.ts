import type { JsonObject, Problem } from "../base/index.js";
import { isUrl } from "./references.js";
import { looksSecret } from "./security-variables.js";
import type { Inputs, Operation, Place, ReadOptions } from "./types.js";
import { listOf, objectOf, own, textOf } from "./values.js";

export const SCHEME_FIELDS = ["token", "username", "password", "clientId", "clientSecret", "tokenUrl"] as const;
export type SchemeSettings = Partial<Record<(typeof SCHEME_FIELDS)[number], string>>;

/** What the owner sets for one document. Values may hold `${VAR}`. */
export interface AuthSettings {
  readonly headers?: Readonly<Record<string, string>>;
  readonly parameters?: Readonly<Record<string, string>>;
  /** By the name of a security scheme. */
  readonly auth?: Readonly<Record<string, SchemeSettings>>;
}

/** A value that the caller does not choose. */
export interface Fixed {
  readonly place: Place | "body";
  readonly name: string;
  readonly value: string;
}

export interface Scheme {
  readonly name: string;
  /** "token" is any scheme that is met with a ready bearer token. */
  readonly kind: "apiKey" | "basic" | "token";
  /** Where it is sent. */
  readonly slot: Omit<Fixed, "value">;
  readonly scopes: readonly string[];
  /** Of its client credentials flow. */
  readonly tokenUrl: string | undefined;
  readonly codeFlow?: { readonly authorizationUrl: string; readonly tokenUrl: string };
  readonly settings: SchemeSettings;
}

export interface Security {
  /** Any one list will do, with all of its schemes. */
  readonly alternatives: readonly (readonly Scheme[])[];
  readonly fixed: readonly Fixed[];
  /** The URL of a remote document. */
  readonly remote: string | undefined;
}

export const AUTHORIZATION = { place: "header", name: "authorization" } as const;

export const sameSlot = (a: Scheme["slot"], b: Scheme["slot"]): boolean =>
  a.place === b.place && (a.place === "header" ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name);

/** Reads an operation's security, and takes what the owner supplies out of its inputs. */
export async function secure(
  inputs: Inputs,
  definition: JsonObject,
  { root, location, auth = {} }: { root: JsonObject; location: string; auth?: ReadOptions["auth"] },
): Promise<Inputs & { security: Security }> {
  const { references } = inputs;
  const declared = objectOf(objectOf(root.components).securitySchemes ?? root.securityDefinitions);
  const alternatives: Scheme[][] = [];
  // Some documents declare a scheme and never ask for it, so the owner's naming it is enough.
  const required = definition.security ?? root.security ?? Object.keys(auth.auth ?? {}).map((name) => ({ [name]: [] }));
  for (const requirement of listOf(required)) {
    const schemes: (Scheme | undefined)[] = [];
    for (const [name, scopes] of Object.entries(objectOf(requirement))) {
      const scheme = await references.follow(own(declared, name) ?? {});
      schemes.push(readScheme(name, scheme, listOf(scopes).map(textOf), objectOf(own(auth.auth ?? {}, name))));
    }
    if (schemes.length > 0 && schemes.every((scheme) => scheme !== undefined)) alternatives.push(schemes);
  }

  const bound = Object.entries(auth.parameters ?? {});
  const bind = (slot: Scheme["slot"]): Fixed[] =>
    bound.filter(([name]) => sameSlot(slot, { ...slot, name })).map(([, value]) => ({ ...slot, value }));
  const fixed: Fixed[] = [
    ...Object.entries(auth.headers ?? {}).map(([name, value]): Fixed => ({ place: "header", name, value })),
    ...inputs.parameters.flatMap(({ place, name }) => bind({ place, name })),
  ];
  let { body } = inputs;
  if (body && bound.length > 0) {
    const schema = await references.follow(objectOf(body.schema));
    const fields = Object.entries(objectOf(schema.properties));
    const inBody = fields.flatMap(([name]) => bind({ place: "body", name }));
    const isFree = (name: unknown): boolean => !inBody.some((field) => field.name === name);
    if (inBody.length > 0) {
      const properties = Object.fromEntries(fields.filter(([name]) => isFree(name)));
      const required = listOf(schema.required).filter(isFree);
      body = { ...body, required: body.required && required.length > 0, schema: { ...schema, properties, required } };
      fixed.push(...inBody);
    }
  }
  const taken = [...fixed, ...alternatives.flat().map(({ slot }) => slot)];
  const parameters = inputs.parameters.filter((parameter) => !taken.some((slot) => sameSlot(slot, parameter)));
  // A checkout has no host of its own to trust.
  const remote = isUrl(location) ? location : auth.isRemote ? "file:///" : undefined;
  return { ...inputs, parameters, body, security: { alternatives, fixed, remote } };
}

function readScheme(name: string, source: JsonObject, scopes: string[], settings: SchemeSettings): Scheme | undefined {
  const type = textOf(source.type === "http" ? source.scheme : source.type).toLowerCase();
  const common = { name, scopes, settings, slot: AUTHORIZATION, tokenUrl: undefined };
  if (type === "basic") return { ...common, kind: "basic" };
  if (type === "apikey") {
    const place = (["header", "query", "cookie"] as const).find((one) => one === source.in);
    const key = textOf(source.name);
    return place && key ? { ...common, kind: "apiKey", slot: { place, name: key } } : undefined;
  }
  if (!["bearer", "oauth2", "openidconnect"].includes(type)) return undefined;
  const flow = source.flow === "application" ? source : objectOf(objectOf(source.flows).clientCredentials);
  const code = source.flow === "accessCode" ? source : objectOf(objectOf(source.flows).authorizationCode);
  const authorizationUrl = textOf(code.authorizationUrl);
  const codeFlow = authorizationUrl
    ? { authorizationUrl, tokenUrl: settings.tokenUrl ?? textOf(code.tokenUrl) }
    : undefined;
  const tokenUrl = codeFlow && !flow.tokenUrl ? undefined : (settings.tokenUrl ?? (textOf(flow.tokenUrl) || undefined));
  return { ...common, kind: "token", tokenUrl, codeFlow };
}

/** One warning for all the arguments of a document that a model would have to fill with a secret. */
export function exposedCredentials(operations: readonly Operation[]): Problem[] {
  const namesOf = ({ parameters, body }: Operation): string[] =>
    [
      ...parameters.map(({ name }) => name),
      ...(body?.kind === "form" ? Object.keys(objectOf(objectOf(body.schema).properties)) : []),
    ].filter(looksSecret);
  const names = [...new Set(operations.flatMap(namesOf))];
  const first = operations.find((operation) => namesOf(operation).length > 0);
  if (!first) return [];
  return [
    {
      severity: "warning",
      message: `callers are asked for what looks like a credential: ${names.map((name) => `"${name}"`).join(", ")}`,
      at: first.at(),
      fix: `Bind it under this source in gptserve.yaml: parameters: { ${names[0]}: "\${MY_VARIABLE}" }`,
    },
  ];
}
