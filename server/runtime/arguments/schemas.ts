import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { ValidateFunction } from "ajv";
import type { Ajv2020 } from "ajv/dist/2020.js";
import { GptserveError, hashOf, type JsonSchema, messageOf, VERSION } from "../../base/index.js";
import { describeErrors } from "./wording.js";

const validators = new WeakMap<JsonSchema, ValidateFunction>();
let ajv: Ajv2020 | undefined;

function createAjv(): Ajv2020 {
  const library = createRequire(import.meta.url)("ajv/dist/2020.js") as typeof import("ajv/dist/2020.js");
  const lenient = { strict: false, validateFormats: false, validateSchema: false, logger: false } as const;
  // A verbose error has its value and its schema, which a refusal needs to name what is allowed.
  return new library.Ajv2020({ ...lenient, allErrors: true, verbose: true, addUsedSchema: false, ownProperties: true });
}

/** Compiles on first use and only once: a large catalog has many tools that nobody calls. */
export function validatorFor(schema: JsonSchema): ValidateFunction {
  const known = validators.get(schema);
  if (known) return known;
  ajv ??= createAjv();
  try {
    const validate = ajv.compile(schema);
    // Ajv would otherwise hold on to every schema, also those of tools that were reloaded.
    ajv.removeSchema(schema);
    validators.set(schema, validate);
    return validate;
  } catch (error) {
    throw new GptserveError("invalid", `this is not a usable JSON Schema: ${messageOf(error)}`, { cause: error });
  }
}

/** Refuses a schema that someone wrote by hand and that hosts or Ajv could not use. */
export function checkSchema(schema: JsonSchema, cacheDir?: string): void {
  // Ajv takes longer to load than all else at start, so a schema that passed is remembered by an empty file.
  const passed = cacheDir && join(cacheDir, "schemas", hashOf(VERSION + JSON.stringify(schema), 32));
  if (passed && existsSync(passed)) return;
  ajv ??= createAjv();
  const { $schema: _dialect, ...keywords } = schema;
  if (!ajv.validateSchema(keywords)) {
    throw new GptserveError("invalid", `this is not valid JSON Schema 2020-12: ${describeErrors(ajv.errors ?? [])}`);
  }
  validatorFor(schema);
  if (passed)
    void mkdir(dirname(passed), { recursive: true })
      .then(() => writeFile(passed, ""))
      .catch(() => {});
}
