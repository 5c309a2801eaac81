import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isObject } from "../../server/base/index.js";
import { looksLikeOpenApi } from "../../server/openapi/index.js";
import { corpusDir } from "../support/files.js";
import { githubDocument } from "../support/github.js";
import { appTools, connect, post, serve } from "../support/serve.js";
import { compile, readPath, wire } from "./support.js";

const { api } = await wire();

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
    expect(problems.filter(({ severity }) => severity === "error")).toEqual([]);
    expect(new Set(operations.map(({ id }) => id)).size).toBe(count);
    for (const { id, inputSchema, validationSchema } of operations) {
      const whole = validationSchema();
      expect(compile(whole)([]), id).toBe(false);
      expect(Object.keys(inputSchema().properties as object)).toEqual(Object.keys(whole.properties as object));
    }
    if (count > 0) await checkServed(path, count);
  },
);

test("GitHub's API is served whole, in a list under 2 MB", { timeout: 180_000 }, async () => {
  const paths: object[] = Object.values(JSON.parse(readFileSync(githubDocument(), "utf8")).paths);
  const count = paths.flatMap(Object.values).filter((operation) => operation.operationId).length;
  expect(count).toBeGreaterThan(1200);
  expect(await checkServed(githubDocument(), count)).toBeLessThan(2_000_000);
});

/** Checks the list that the SDK's client gets from `serve`, and returns the size of the reply. */
async function checkServed(path: string, count: number) {
  const { url, stop } = await serve([path, "--strict", "--base-url", api.url]);
  const tools = (await appTools(await connect(url))).filter(({ name }) => !name.startsWith("gptserve_"));
  const reply = await (await post(url, { method: "tools/list" })).arrayBuffer();
  await stop();
  expect([tools.length, new Set(tools.map(({ name }) => name)).size]).toEqual([count, count]);
  for (const tool of tools) {
    const { name, inputSchema } = tool;
    expect(name).toMatch(/^[\w-]{1,64}$/);
    expect(compile(inputSchema)([]), name).toBe(false);
    expect(Buffer.byteLength(JSON.stringify(tool)), name).toBeLessThan(16_000);
    for (const key of Object.keys(inputSchema.properties ?? {})) expect(key).toMatch(/^[\w.-]{1,64}$/);
    JSON.stringify(inputSchema, (_, node) => {
      if (node?.type === "array") expect(isObject(node.items), name).toBe(true);
      if (typeof node?.$ref === "string" || node?.nullable === true || node?.readOnly === true) {
        expect.fail(`${name} holds ${JSON.stringify(node)}`);
      }
      return node;
    });
  }
  return reply.byteLength;
}
