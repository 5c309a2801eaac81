import { type JsonObject, listOf, objectOf, type Problem } from "../../base/index.js";
import { declaredTypes } from "../keywords.js";
import { isUrl, type References, type Resolver } from "../references.js";
import { facetsOf } from "../shapes.js";
import type { CompiledOperation, Inputs } from "../types.js";
import { own, textOf } from "../values.js";
import { findScheme, readScheme } from "./schemes.js";
import type {
  AuthSettings,
  Binding,
  DeclaredScheme,
  DeclaredSecurity,
  Fixed,
  Scheme,
  SchemeSettings,
  Security,
  SuppliedNames,
} from "./types.js";
import { looksSecret } from "./variables.js";

export function suppliedNames({ headers = {}, parameters = {}, auth = {} }: AuthSettings): SuppliedNames {
  return { headers: Object.keys(headers), parameters: Object.keys(parameters), auth: Object.keys(auth) };
}

export const sameSlot = (a: Scheme["slot"], b: Scheme["slot"]): boolean =>
  a.place === b.place && (a.place === "header" ? a.name.toLowerCase() === b.name.toLowerCase() : a.name === b.name);

/** Reads an operation's security, and takes what the owner supplies out of its inputs. */
export async function secure(
  inputs: Inputs,
  definition: JsonObject,
  { root, resolver, supplied }: { root: JsonObject; resolver: Resolver; supplied: SuppliedNames },
): Promise<Inputs & { security: DeclaredSecurity }> {
  const alternatives: DeclaredScheme[][] = [];
  // Some documents declare a scheme and never ask for it, so the owner's naming it is enough.
  const required = definition.security ?? root.security ?? supplied.auth.map((name) => ({ [name]: [] }));
  for (const requirement of listOf(required)) {
    const schemes: (DeclaredScheme | undefined)[] = [];
    for (const [name, scopes] of Object.entries(objectOf(requirement))) {
      schemes.push(readScheme(await findScheme(name, { root, resolver }), listOf(scopes).map(textOf)));
    }
    if (schemes.length > 0 && schemes.every((scheme) => scheme !== undefined)) alternatives.push(schemes);
  }

  const bind = (slot: Scheme["slot"]): Binding[] =>
    supplied.parameters.filter((name) => sameSlot(slot, { ...slot, name })).map((key) => ({ ...slot, key }));
  const bindings = inputs.parameters.flatMap(({ place, name }) => bind({ place, name }));
  let { body } = inputs;
  if (body && supplied.parameters.length > 0) {
    const schema = await resolver.follow(objectOf(body.schema));
    const fields = Object.entries(objectOf(schema.properties));
    const inBody = fields.flatMap(([name, field]) =>
      bind({ place: "body", name }).map((binding) => ({ ...binding, isJson: refusesText(field, inputs.references) })),
    );
    const isFree = (name: unknown): boolean => !inBody.some((field) => field.name === name);
    if (inBody.length > 0) {
      const properties = Object.fromEntries(fields.filter(([name]) => isFree(name)));
      const required = listOf(schema.required).filter(isFree);
      body = { ...body, required: body.required && required.length > 0, schema: { ...schema, properties, required } };
      bindings.push(...inBody);
    }
  }
  const headers = supplied.headers.map((name) => ({ place: "header" as const, name }));
  const taken = [...headers, ...bindings, ...alternatives.flat().map(({ slot }) => slot)];
  const parameters = inputs.parameters.filter((parameter) => !taken.some((slot) => sameSlot(slot, parameter)));
  return { parameters, body, references: inputs.references, security: { alternatives, bindings } };
}

function refusesText(schema: unknown, references: References): boolean {
  const types = facetsOf([schema], references).flatMap(declaredTypes);
  return types.length > 0 && !types.includes("string");
}

/** Puts the owner's values into the security of an operation of the document at `location`. */
export function securityOf(
  { alternatives, bindings }: DeclaredSecurity,
  location: string,
  { headers = {}, parameters = {}, auth = {}, isRemote }: AuthSettings & { readonly isRemote?: boolean },
): Security {
  const configured = (scheme: DeclaredScheme): Scheme => {
    const settings: SchemeSettings = objectOf(own(auth, scheme.name));
    const { tokenUrl } = settings;
    if (scheme.kind !== "token" || tokenUrl === undefined) return { ...scheme, settings };
    const codeFlow = scheme.codeFlow && { ...scheme.codeFlow, tokenUrl };
    const passwordUrl = scheme.passwordUrl || settings.username ? tokenUrl : undefined;
    return {
      ...scheme,
      settings,
      codeFlow,
      passwordUrl,
      tokenUrl: codeFlow && !scheme.tokenUrl ? undefined : tokenUrl,
    };
  };
  return {
    alternatives: alternatives.map((schemes) => schemes.map(configured)),
    fixed: [
      ...Object.entries(headers).map(([name, value]): Fixed => ({ place: "header", name, value })),
      ...bindings.flatMap(({ key, ...slot }) => {
        const value = parameters[key];
        return value === undefined ? [] : { ...slot, value };
      }),
    ],
    // A checkout has no host of its own to trust.
    remote: isUrl(location) ? location : isRemote ? "file:///" : undefined,
  };
}

/** One warning for all the arguments of a document that a model would have to fill with a secret. */
export function exposedCredentials(operations: readonly CompiledOperation[], file: string): Problem[] {
  const namesOf = ({ parameters, body }: Inputs): string[] =>
    [
      ...parameters.map(({ name }) => name),
      ...(body?.kind === "form" ? Object.keys(objectOf(objectOf(body.schema).properties)) : []),
    ].filter(looksSecret);
  const names = [...new Set(operations.flatMap(({ details }) => namesOf(details())))];
  const first = operations.find(({ details }) => namesOf(details()).length > 0);
  if (!first) return [];
  return [
    {
      severity: "warning",
      message: `callers are asked for what looks like a credential: ${names.map((name) => `"${name}"`).join(", ")}`,
      at: { file, line: first.line() },
      fix: `Bind it under this source in gptserve.yaml: parameters: { ${names[0]}: "\${MY_VARIABLE}" }`,
    },
  ];
}
