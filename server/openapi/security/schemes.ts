import { type JsonObject, listOf, messageOf, objectOf, type Problem } from "../../base/index.js";
import type { Resolver } from "../references.js";
import type { LineFinder } from "../syntax.js";
import { own, textOf } from "../values.js";
import type { DeclaredScheme } from "./types.js";

export const AUTHORIZATION = { place: "header", name: "authorization" } as const;

interface Document {
  readonly root: JsonObject;
  readonly resolver: Resolver;
}

interface Found {
  /** The name in `auth`, in variables and in the credential store. */
  readonly name: string;
  readonly source: JsonObject;
  /** Why `source` is empty. */
  readonly fault?: string;
}

const declaredIn = (root: JsonObject): JsonObject =>
  objectOf(objectOf(root.components).securitySchemes ?? root.securityDefinitions);

/** A requirement's key is the name of a scheme or, since OpenAPI 3.2, a URI. That one is named by its last part. */
export async function findScheme(key: string, { root, resolver }: Document): Promise<Found> {
  const declared = own(declaredIn(root), key);
  if (declared) return { name: key, source: await resolver.follow(declared) };
  if (!/[#/]|\.(?:json|ya?ml)$/i.test(key)) return { name: key, source: {}, fault: "is not declared" };
  try {
    const source = await resolver.follow({ $ref: key });
    const last = key.replace(/#$/, "").replace(/^.*[#/]|\.(?:json|ya?ml)$/gi, "");
    const namesake = own(declaredIn(root), last);
    // Two schemes of one name would be sent each other's secrets.
    const isFree = !namesake || (await resolver.follow(namesake)) === source;
    return { name: last && isFree ? last : key, source };
  } catch (error) {
    return { name: key, source: {}, fault: `cannot be read: ${messageOf(error)}` };
  }
}

/** Undefined for a kind of scheme that we cannot send. */
export function readScheme({ name, source }: Found, scopes: string[]): DeclaredScheme | undefined {
  const type = typeOf(source).toLowerCase();
  const common = { name, scopes, slot: AUTHORIZATION, tokenUrl: undefined };
  if (type === "basic") return { ...common, kind: "basic" };
  if (type === "apikey") {
    const place = (["header", "query", "cookie"] as const).find(
      (one) => one === textOf(source.in).trim().toLowerCase(),
    );
    const key = textOf(source.name);
    return place && key ? { ...common, kind: "apiKey", slot: { place, name: key } } : undefined;
  }
  if (!["bearer", "oauth2", "openidconnect"].includes(type)) return undefined;
  const flow = (inVersion2: string, inVersion3: string): JsonObject =>
    source.flow === inVersion2 ? source : objectOf(objectOf(source.flows)[inVersion3]);
  const code = flow("accessCode", "authorizationCode");
  const authorizationUrl = textOf(code.authorizationUrl);
  return {
    ...common,
    kind: "token",
    tokenUrl: textOf(flow("application", "clientCredentials").tokenUrl) || undefined,
    passwordUrl: textOf(flow("password", "password").tokenUrl) || undefined,
    codeFlow: authorizationUrl ? { authorizationUrl, tokenUrl: textOf(code.tokenUrl) } : undefined,
  };
}

const typeOf = (source: JsonObject): string => textOf(source.type === "http" ? source.scheme : source.type);

/** What is left unused of the schemes that these operations ask for, once a scheme. */
export async function schemeWarnings(
  definitions: readonly JsonObject[],
  document: Document & { readonly location: string; readonly lineOf: LineFinder },
): Promise<Problem[]> {
  const { root, location, lineOf } = document;
  const requirements = definitions.flatMap(({ security }) => listOf(security ?? root.security));
  const problems: Problem[] = [];
  for (const key of new Set(requirements.flatMap((requirement) => Object.keys(objectOf(requirement))))) {
    // A declared scheme that cannot be read is reported with each operation that it costs.
    const found = await findScheme(key, document).catch(() => undefined);
    for (const [what, fix] of found ? unusedParts(found) : []) {
      const section = root.securityDefinitions ? ["securityDefinitions"] : ["components", "securitySchemes"];
      const at = { file: location, line: lineOf([...section, key]) };
      problems.push({ severity: "warning", message: `the security scheme "${key}" ${what}`, at, fix });
    }
  }
  return problems;
}

function unusedParts(found: Found): [what: string, fix: string][] {
  const { name, source, fault } = found;
  const byHeader = "If the API needs a credential, set it in this source's headers in gptserve.yaml.";
  if (fault) return [[fault, byHeader]];
  if (!readScheme(found, [])) {
    const type = typeOf(source);
    const what = /^apikey$/i.test(type)
      ? 'lacks a "name" or a valid "in"'
      : `has the type "${type}", which is not supported`;
    return [[what, byHeader]];
  }
  const parts: [string, string][] = [];
  if (source.deprecated === true)
    parts.push(["is deprecated", "It is still used. Move to another scheme if the API has one."]);
  if (objectOf(source.flows).deviceAuthorization) {
    parts.push([
      "has a deviceAuthorization flow, which is not supported",
      `Use another of its flows, or give a ready token as auth.${name} in gptserve.yaml.`,
    ]);
  }
  if (source.oauth2MetadataUrl) {
    parts.push([
      "has an oauth2MetadataUrl, which is not read",
      `The addresses in its flows are used. auth.${name}.tokenUrl in gptserve.yaml sets another.`,
    ]);
  }
  return parts;
}
