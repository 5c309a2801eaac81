import { GptserveError, type JsonObject, listOf, objectOf } from "../../base/index.js";
import { isBodyParameter, readBody, swaggerBody } from "../bodies.js";
import { declaredParameters, isReservedHeader, type Reading, readParameters } from "../parameters.js";
import type { Resolver } from "../references.js";
import { acceptOf } from "../requests/accept.js";
import { withEveryFormat } from "../requests/body-schema.js";
import { isWithin } from "../requests/media-types.js";
import { sameSlot, secure } from "../security/requirements.js";
import type { CompileOptions, OperationDetails } from "../types.js";
import { textOf } from "../values.js";
import type { Entry } from "./entries.js";
import type { LeaveOut, Omissions } from "./omissions.js";

interface Context extends CompileOptions {
  readonly root: JsonObject;
  readonly resolver: Resolver;
  readonly omissions: Omissions;
}

type Details = Omit<OperationDetails, "server">;

/** What a caller and the owner give for an operation, and how it is sent. */
export async function readInputs({ path, method, keys, item, definition }: Entry, context: Context): Promise<Details> {
  const { root, resolver } = context;
  const leaveOut = context.omissions.at(keys);
  const reading: Reading = { resolver, leaveOut, isVersion32: /^3\.([2-9]|\d\d)/.test(textOf(root.openapi)) };
  const lists = [item.parameters ?? [], definition.parameters ?? []];
  if (!lists.every(Array.isArray)) throw new GptserveError("invalid", '"parameters" is not a list');
  const declared = (await declaredParameters(lists.flat(), reading)).map(withFlagsRead);
  const parameters = readParameters(declared, path, reading);
  for (const { name } of definition.requestBody ? declared.filter(isBodyParameter) : []) {
    leaveOut("body", `"${textOf(name)}", beside another body`);
  }
  const requestBody = definition.requestBody ?? swaggerBody(declared, definition.consumes ?? root.consumes, leaveOut);
  const body = requestBody
    ? await readBody(withFlagsRead(await resolver.follow(requestBody)), method, reading)
    : undefined;
  await resolver.prepare([...parameters.map(({ schema }) => schema), body?.schema]);
  for (const ref of resolver.brokenSubtypes) leaveOut("subtype", `"${ref}"`);
  resolver.brokenSubtypes.clear();
  const inputs = await secure({ parameters, body, references: resolver.references }, definition, context);
  const details = Object.assign(withEveryFormat(inputs), { accept: await acceptOf(definition, declared, context) });
  for (const header of declared.filter(isReservedHeader)) checkHeader(header, details, context, leaveOut);
  return details;
}

const FLAGS = ["required", "explode", "allowReserved", "deprecated"];

/** A flag in quotes, such as `required: "true"`, can mean only one thing. */
function withFlagsRead(object: JsonObject): JsonObject {
  const quoted = FLAGS.filter((key) => /^(true|false)$/i.test(textOf(object[key])));
  const flags = quoted.map((key) => [key, textOf(object[key]).toLowerCase() === "true"]);
  return flags.length > 0 ? { ...object, ...Object.fromEntries(flags) } : object;
}

/** Reports a header that is no argument, unless it is sent as the document wants all the same. */
function checkHeader(header: JsonObject, { body, security }: Details, { supplied }: Context, leaveOut: LeaveOut): void {
  const name = textOf(header.name).toLowerCase();
  if (["accept", "content-length", "host"].includes(name)) return;
  if (supplied.headers.some((given) => given.toLowerCase() === name)) return;
  if (name === "authorization") {
    const isSigned = security.alternatives.flat().some(({ slot }) => sameSlot(slot, { place: "header", name }));
    if (!isSigned) leaveOut("authorization", `"${textOf(header.name)}"`);
    return;
  }
  const schema = objectOf(header.schema ?? header);
  const named = [schema.const, schema.default, ...listOf(schema.enum)].map(textOf).filter(Boolean);
  const isSent = named.every((type) => !body || body.formats.some(({ mediaType }) => isWithin(mediaType, type)));
  if (name !== "content-type" || !isSent) leaveOut("header", `"${textOf(header.name)}"`);
}
