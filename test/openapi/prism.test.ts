import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CHECKERS, outsidePackage } from "../../scripts/outside-packages.js";
import { parseYaml } from "../../server/base/index.js";
import { eventually } from "../support/cli.js";
import { corpusDir, folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { appTools, call, connect, serve } from "../support/serve.js";

interface Schema {
  type?: string | string[];
  enum?: unknown[];
  format?: string;
  minimum?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
}

/** A value with every optional part, from nothing but the schema that a host is shown. */
function sample({ type, enum: choices, format, minimum, items = {}, properties = {} }: Schema): unknown {
  if (choices) return choices[0];
  const fields = Object.fromEntries(Object.entries(properties).map(([key, part]) => [key, sample(part)]));
  if (type === "array") return [sample(items), sample(items)];
  if (type === "integer" || type === "number") return minimum ?? 7;
  if (type === "string") return format === "date-time" ? "2024-02-29T12:00:00Z" : "Zm9v";
  return type === "boolean" ? true : fields;
}

/** Prism refuses every body where a 2.0 document names no media type, so its copy says JSON, the usual reading. */
async function withConsumes(path: string) {
  const document = (await parseYaml(readFileSync(path, "utf8"), path)) as { swagger?: string };
  if (!document.swagger) return path;
  return join(folder({ "api.json": JSON.stringify({ consumes: ["application/json"], ...document }) }), "api.json");
}

async function prism(document: string) {
  const bin = join(outsidePackage(CHECKERS.prism), "@stoplight/prism-cli/dist/index.js");
  const child = spawn(process.execPath, [bin, "mock", "--host", "127.0.0.1", "--port", "0", document]);
  onTestFinished(() => void child.kill());
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  const url = await eventually(() => {
    if (child.exitCode !== null) throw new Error(log);
    return /listening on (http:\/\/[\d.:]+)/.exec(log)?.[1];
  }, 90);
  const verdicts = () => [...log.matchAll(/request (passed|did not pass) the validation/gi)].map(([, said]) => said);
  return { url, verdicts, log: () => log };
}

test.skipIf(!corpusDir).each([
  ["readme-petstore.yaml", 20],
  ["readme-petstore-v2.yaml", 20],
  ["gptscript-petstore-v2.json", 3],
])("Prism accepts a call to every operation of %s", { timeout: 120_000 }, async (file, count) => {
  const document = join(corpusDir as string, "openapi", file);
  const judge = await prism(await withConsumes(document));
  // Prism wants credentials before it looks at a request. This relay adds only those.
  const relay = await mockApi(async ({ method, url, headers, body }, response) => {
    const { host: _host, connection: _connection, ...rest } = headers;
    const reply = await fetch(judge.url + url, {
      method,
      headers: { api_key: "key", authorization: "Bearer token", ...(rest as Record<string, string>) },
      body: body.length > 0 ? new Uint8Array(body) : undefined,
    });
    response.end(await reply.text());
  });
  onTestFinished(async () => void (await relay.close()));
  const client = await connect((await serve([document, "--base-url", relay.url])).url);
  const tools = await appTools(client);
  for (const { name, inputSchema, _meta } of tools) {
    const args = sample(inputSchema as Schema) as Record<string, unknown>;
    // The body already holds each file as base64, and a call may give it only one way.
    for (const key of (_meta?.["openai/fileParams"] ?? []) as string[]) delete args[key];
    const result = await call(client, name, args);
    expect(result.isError, `${name}: ${result.text}`).toBeFalsy();
  }
  await eventually(() => judge.verdicts().length >= count, 10).catch(() => {});
  expect(judge.verdicts(), judge.log()).toEqual(Array(count).fill("passed"));

  const wrong = count === 3 ? "/pets?limit=many" : "/store/order/many";
  await fetch(relay.url + wrong);
  expect(await eventually(() => judge.verdicts()[count])).toBe("did not pass");
});
