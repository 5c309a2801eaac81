import { readFile } from "node:fs/promises";
import { Ajv2020 } from "ajv/dist/2020.js";
import { afterAll, expect } from "vitest";
import { DEFAULT_LIMITS, type JsonObject } from "../../server/base/index.js";
import { bindApi, callOperation, compileApi, type Operation, suppliedNames } from "../../server/openapi/index.js";
import { mockApi } from "../support/mock-api.js";

const readText = (path: string) => readFile(path, "utf8");

export async function read(document: string | object, location = "/api.json", { auth = {}, ...options } = {}) {
  const text = typeof document === "string" ? document : JSON.stringify({ openapi: "3.0.3", ...document }, null, 1);
  const defaults = { limits: DEFAULT_LIMITS, read: readText, supplied: suppliedNames(auth) };
  return bindApi(await compileApi({ location, text }, { ...defaults, ...options }), auth);
}

export const readPath = async (path: string) => read(await readText(path), path);

/** The one operation, POST `path`, of a document with the fields of `root`. */
export async function operationOf(definition: object, root = {}, path = "/x") {
  const api = await read({ paths: { [path]: { post: definition } }, ...root });
  expect(api.problems).toEqual([]);
  return api.operations[0] as Operation;
}

export const bodyOf = (schema: unknown, type = "application/json", encoding?: object) => ({
  requestBody: { content: { [type]: { schema, encoding } } },
});

const ajv = new Ajv2020({ strict: false, validateFormats: false, code: { optimize: false } });
export const compile = (schema: object) => ajv.compile(schema);

export const call = (operation: Operation, args: JsonObject, baseUrl?: string) =>
  callOperation(operation, args, { baseUrl, limits: DEFAULT_LIMITS, signal: new AbortController().signal });

/** A mock API for one test file, and a function that gives what it received for a call. */
export async function wire() {
  const api = await mockApi();
  afterAll(api.close);
  const send = async (operation: Operation | Promise<Operation>, args: JsonObject) => {
    await call(await operation, args, api.url);
    return api.last();
  };
  return { api, send };
}
