import { join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.js";
import { read, wire } from "./support.js";

const { send } = await wire();
const key = (name: string) => ({ type: "apiKey", in: "header", name });
const documentOf = (names: string[], securitySchemes: object) => ({
  openapi: "3.2.0",
  paths: Object.fromEntries(names.map((name, index) => [`/${index}`, { get: { security: [{ [name]: [] }] } }])),
  components: { securitySchemes },
});

test("a scheme may be named by a URI, and never gets the secret of a namesake", async () => {
  const dir = folder({
    "shared.json": JSON.stringify({ far: key("x-far"), near: key("x-other") }),
    "whole.yaml": "{type: http, scheme: bearer}",
  });
  const names = ["#/components/securitySchemes/near", "shared.json#/far", "./whole.yaml", "shared.json#/near"];
  const auth = { auth: { near: { token: "one" }, far: { token: "two" }, whole: { token: "three" } } };
  const { operations, problems } = await read(documentOf(names, { near: key("x-near") }), join(dir, "api.json"), {
    auth,
  });
  expect(problems).toEqual([]);
  expect((await send(operations[0], {})).headers["x-near"]).toBe("one");
  expect((await send(operations[1], {})).headers["x-far"]).toBe("two");
  expect((await send(operations[2], {})).headers.authorization).toBe("Bearer three");
  expect((await send(operations[3], {})).headers).not.toHaveProperty("x-other");
});

test.each([
  ["s", { type: "oauth2", flows: { deviceAuthorization: { tokenUrl: "/t" } } }, "deviceAuthorization"],
  ["s", { type: "oauth2", flows: {}, oauth2MetadataUrl: "/metadata" }, "oauth2MetadataUrl"],
  ["s", { ...key("k"), deprecated: true }, "is deprecated"],
  ["s", { type: "mutualTLS" }, '"mutualTLS"'],
  ["s", { type: "http", scheme: "digest" }, '"digest"'],
  ["s", { type: "apiKey", name: "k" }, 'valid "in"'],
  ["typo", key("k"), "is not declared"],
  ["#/nothing", key("k"), "points at nothing"],
])("%s %j is served, with one warning", async (name, s, words) => {
  const { operations, problems } = await read(documentOf([name, name], { s }));
  expect(operations).toHaveLength(2);
  expect(problems).toMatchObject([{ severity: "warning", message: expect.stringContaining(words) }]);
  expect(problems[0].message).toContain(`"${name}"`);
});
