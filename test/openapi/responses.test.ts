import { expect, test } from "vitest";
import { successSchemas } from "../../server/openapi/index.js";
import { folder } from "../support/files.js";
import { operationOf, readPath } from "./support.js";

const json = (schema: unknown) => ({ content: { "text/csv": {}, "application/hal+json": { schema } } });

test("a response gives its description, JSON schema, headers and links", async () => {
  const created = {
    description: "Made",
    ...json({ $ref: "#/components/schemas/Pet" }),
    headers: { Location: {} },
    links: { read: { $ref: "#/components/links/read" }, lost: { $ref: "#/nowhere" } },
  };
  const components = {
    responses: { created },
    links: { read: { operationId: "getPet" } },
    schemas: {
      Pet: { properties: { owner: { $ref: "#/nowhere" }, tag: { $ref: "#/components/schemas/Tag" } } },
      Tag: {},
    },
  };
  const responses = { 201: { $ref: "#/components/responses/created" }, 404: { $ref: "gone.yaml" }, default: json({}) };
  const found = await (await operationOf({ responses }, { components })).responses();
  expect(found.byStatus.get("201")).toEqual({
    description: "Made",
    schema: { $ref: "#/components/schemas/Pet" },
    headers: ["location"],
    links: { read: { operationId: "getPet" } },
  });
  expect([...found.byStatus.keys()]).toEqual(["201", "404", "default"]);
  expect([...found.references.keys()]).toEqual(["#/components/schemas/Pet", "#/components/schemas/Tag"]);
  expect(successSchemas(found)).toEqual([{ $ref: "#/components/schemas/Pet" }]);
});

test("a 2.0 response's schema may lie in another file, and counts only if JSON is produced", async () => {
  const dir = folder({
    "api.yaml": `swagger: "2.0"
paths:
  /pets:
    get: { responses: { 200: { schema: { $ref: pet.yaml } } } }
    put: { produces: [text/csv], responses: { 200: { schema: { type: string } } } }`,
    "pet.yaml": "properties: { name: { type: string } }",
  });
  const [get, put] = await Promise.all((await readPath(`${dir}/api.yaml`)).operations.map((one) => one.responses()));
  expect(get.references.get("pet.yaml")).toEqual({ properties: { name: { type: "string" } } });
  expect(successSchemas(put)).toEqual([]);
});
