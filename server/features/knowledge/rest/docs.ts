import { z } from "zod";
import { type JsonObject, VERSION } from "../../../base/index.js";
import { type Html, html, type Page } from "../../../transport/http/index.js";
import { OPERATIONS, type Operation } from "./operations.js";

const TITLE = "Knowledge API";
const PARAMETERS: Readonly<Record<string, string>> = { id: "The dataset's name", file_id: "The file's id or name" };

function jsonContent(schema: z.ZodType): JsonObject {
  return { "application/json": { schema: z.toJSONSchema(schema, { target: "openapi-3.0", io: "input" }) } };
}

export function openApiDocument(baseUrl: string): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const { name, method, path, summary, body, reply, readOnly } of OPERATIONS) {
    const parameters = Object.entries(PARAMETERS)
      .filter(([key]) => path.includes(`{${key}}`))
      .map(([key, description]) => ({
        name: key,
        in: "path",
        required: true,
        description,
        schema: { type: "string" },
      }));
    const described = {
      operationId: name,
      summary,
      parameters,
      requestBody: body && { required: true, content: jsonContent(body) },
      responses: {
        200: { description: "Done", content: jsonContent(reply) },
        default: { description: "Refused or failed", content: jsonContent(z.object({ error: z.string() })) },
      },
      "x-gptserve": readOnly && { readOnly },
    };
    paths[path] = { ...paths[path], [method]: described };
  }
  return { openapi: "3.0.3", info: { title: TITLE, version: VERSION }, servers: [{ url: baseUrl }], paths };
}

export function docsPage(baseUrl: string): Page {
  const body = html`<p>Keep documents in datasets, and search them. Requests and replies are JSON, and a failure is
<code>{"error": "…"}</code>. The <a href="${baseUrl}/openapi.json">OpenAPI document</a> has every schema.</p>
<p>The examples and the <code>gptserve knowledge</code> commands use this variable:</p>
<pre>export KNOW_SERVER_URL=${baseUrl}</pre>${OPERATIONS.map(section)}`;
  return { title: TITLE, wide: true, body };
}

function section({ method, path, summary, body, example }: Operation): Html {
  const verb = method.toUpperCase();
  const fields = Object.entries(body instanceof z.ZodObject ? (body.shape as Record<string, z.ZodType>) : {});
  const url = `$KNOW_SERVER_URL${path.replace("{id}", "handbook").replace("{file_id}", "hours.txt")}`;
  const flags = example ? ` --json '${JSON.stringify(example)}'` : method === "get" ? "" : ` -X ${verb}`;
  const items = fields.map(([name, { description }]) => html`<li><code>${name}</code>: ${description}</li>`);
  return html`<hr><h3><code>${verb} ${path}</code></h3><p>${summary}.</p>${items.length > 0 && html`<ul>${items}</ul>`}
<pre class="note">curl "${url}"${flags}</pre>`;
}
