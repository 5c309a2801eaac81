import type { JsonObject } from "../../base/index.js";
import type { References } from "../references.js";
import { type LeaveOut, type Omissions, withGuess } from "./omissions.js";

const words = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

export const METHODS = words("get put post delete options head patch trace query");

/** The keys of each object, in any version. A 2.0 parameter also has those of a schema. */
const KEYS = {
  root: words(`openapi swagger $self $schema info jsonSchemaDialect servers paths webhooks components security tags
    externalDocs host basePath schemes consumes produces definitions parameters responses securityDefinitions`),
  path: words(`${[...METHODS].join(" ")} additionalOperations summary description servers schemes parameters`),
  operation: words(`tags summary description externalDocs operationId parameters requestBody responses callbacks
    deprecated security servers consumes produces schemes`),
  parameter: words(`name in description summary required deprecated allowEmptyValue style explode allowReserved schema
    content example examples collectionFormat type format items default enum pattern minimum maximum exclusiveMinimum
    exclusiveMaximum minLength maxLength minItems maxItems uniqueItems multipleOf nullable title properties`),
  requestBody: words("description summary content required"),
  mediaType: words("description summary schema itemSchema example examples encoding prefixEncoding itemEncoding"),
};

/** Extensions that hold operations, which their readers would expect to be served. */
const HOLDS_OPERATIONS = words("x-ms-paths x-amazon-apigateway-any-method");

/** Reports the keys of an object that no version of OpenAPI has, as a misspelt one would lose what it holds. */
export function checkKeys(object: JsonObject, kind: keyof typeof KEYS, leaveOutAt: (key: string) => LeaveOut): void {
  for (const key in object) {
    if (KEYS[kind].has(key) || (kind === "path" && METHODS.has(key.trim().toLowerCase()))) continue;
    if (HOLDS_OPERATIONS.has(key)) leaveOutAt(key)("extension", `"${key}"`);
    else if (!/^x-/i.test(key)) leaveOutAt(key)("key", withGuess(key, KEYS[kind]));
  }
}

/** The same for the root, where a key of the author's own is of use if a reference leads into it. */
export function checkRootKeys(root: JsonObject, text: string, references: References, omissions: Omissions): void {
  const isUsed = (key: string): boolean =>
    text.includes(`#/${key}/`) || [...references.keys()].some((ref) => `${ref}/`.includes(`#/${key}/`));
  checkKeys(root, "root", (key) => (isUsed(key) ? () => {} : omissions.at([key])));
}
