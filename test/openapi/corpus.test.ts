import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { looksLikeOpenApi } from "../../server/openapi/index.js";
import { corpusDir } from "../support/files.js";
import { compile, readPath } from "./support.js";

const COUNTS = {
  "gptscript-no-operation-ids.yaml": 3,
  "gptscript-petstore-v2.json": 3,
  "oai-petstore-separate/spec/swagger.yaml": 4,
  "oai-tictactoe.yaml": 3,
  "oai-uspto.yaml": 3,
  "oai-webhook-example.yaml": 0,
  "openai.yaml": 288,
  "readme-circular-paths.yaml": 3,
  "readme-discriminators.yaml": 10,
  "readme-file-uploads.yaml": 3,
  "readme-form-data.yaml": 1,
  "readme-parameters-style.yaml": 25,
  "readme-petstore-v2.yaml": 20,
  "readme-petstore.yaml": 20,
  "readme-schema-circular.yaml": 3,
  "readme-security-multiple.yaml": 4,
  "readme-security.yaml": 15,
  "readme-server-variables.yaml": 4,
  "slack-web.json": 174,
};

test.skipIf(!corpusDir).each(Object.entries(COUNTS))(
  "%s gives %i operations",
  { timeout: 60_000 },
  async (name, count) => {
    const path = join(corpusDir as string, "openapi", name);
    expect(looksLikeOpenApi(readFileSync(path, "utf8"))).toBe(true);
    const { operations, problems } = await readPath(path);
    expect(problems).toEqual([]);
    expect(new Set(operations.map(({ id }) => id)).size).toBe(count);
    for (const { id, description, inputSchema, validationSchema } of operations) {
      const [published, whole] = [inputSchema(), validationSchema()];
      for (const schema of [published, whole]) expect(compile(schema)([]), id).toBe(false);
      expect(Object.keys(published.properties as object)).toEqual(Object.keys(whole.properties as object));
      expect(Buffer.byteLength(JSON.stringify({ id, description, published }))).toBeLessThan(
        DEFAULT_LIMITS.maxDefinitionBytes,
      );
    }
  },
);
