import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { corpusDir, folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { call, connect, serve } from "../../support/serve.js";

const api = await mockApi((_, response) => sendJson(response, {}));
afterAll(api.close);

async function searching(...args: string[]) {
  const client = await connect((await serve([...args, "--openapi-mode", "search", "--base-url", api.url])).url);
  const search = async (query: string, limit = 10) =>
    (await call(client, "gptserve_search_operations", { query, limit })).structuredContent.results;
  return {
    search,
    names: async (query: string, limit = 10) => (await search(query, limit)).map(({ operation }) => operation),
    describe: async (operation: string) =>
      (await call(client, "gptserve_describe_operation", { operation })).structuredContent,
  };
}

const ROWS = `{"200": {description: ok, content: {application/json: {schema: {properties: {items: {type: array, items: {properties: {id: {type: string}}}}}}}}}}`;
const CLINIC = `openapi: 3.0.0
info: {title: Clinic}
paths:
  /patients:
    get: {operationId: patients/index, summary: Browse the register, responses: ${ROWS}}
  /patients/{patient_id}/discharge:
    post: {operationId: discharge, summary: Send home}
  /wards:
    get: {operationId: listWards, summary: List wards, responses: ${ROWS}, x-gptserve: {expose: false}}
  /beds:
    post:
      operationId: reserve
      summary: Reserve a bed
      parameters: [{name: ward_id, in: query, required: true, schema: {type: string}}]
  /reports:
    get:
      operationId: reports
      summary: Figures
      parameters:
        - {name: topic, in: query, schema: {type: string, enum: [mortality, occupancy]}}
        - {name: fiscalQuarter, in: query, schema: {type: integer}}
`;

describe("a request", () => {
  let clinic: Awaited<ReturnType<typeof searching>>;
  beforeAll(async () => {
    clinic = await searching(folder({ "api.yaml": CLINIC }));
  });

  test("brings in the look-up for an id, which shares no word with it", async () => {
    expect(await clinic.search("send Ada home")).toMatchObject([
      { operation: "discharge", idsFrom: { patient_id: ["patients_index"] } },
      { operation: "patients_index" },
    ]);
    expect((await clinic.describe("discharge")).idsFrom).toEqual({
      patient_id: [{ operation: "patients_index", field: "items.id" }],
    });
  });

  test("is never pointed to an operation that is not served", async () => {
    const found = [await clinic.search("reserve a bed in a ward"), await clinic.describe("reserve")];
    expect(found[0][0].operation).toBe("reserve");
    expect(JSON.stringify(found)).not.toContain("listWards");
  });

  test("finds by argument names and allowed values", async () => {
    expect(await clinic.names("occupancy")).toEqual(["reports"]);
    expect(await clinic.names("last fiscal quarter")).toEqual(["reports"]);
  });

  test("may have several steps, and quoted values are no part of them", async () => {
    expect((await clinic.names("send Ada home, then reserve a bed for 'Figures'")).sort()).toEqual([
      "discharge",
      "patients_index",
      "reserve",
    ]);
    expect(await clinic.names('"figures"')).toEqual(["reports"]);
  });
});

test("search follows the owner's names, hidden arguments and fields", async () => {
  const document = `openapi: 3.0.0
info: {title: Clinic}
paths:
  /patients: {get: {operationId: a, responses: ${ROWS}, x-gptserve: {name: register, fields: [id]}}}
  /wards: {get: {operationId: b, responses: ${ROWS}, x-gptserve: {fields: [name]}}}
  /doctors: {get: {operationId: c, responses: ${ROWS}}}
  /beds:
    post:
      operationId: d
      x-gptserve: {name: reserve, hide: [doctor_id, tariff]}
      requestBody:
        content:
          application/json:
            schema: {properties: {patient_id: {}, ward_id: {}, doctor_id: {}, tariff: {enum: [premium]}}}
`;
  const clinic = await searching(folder({ "api.yaml": document }));
  expect((await clinic.describe("reserve")).idsFrom).toEqual({
    "requestBodyContent.patient_id": [{ operation: "register", field: "items.id" }],
  });
  expect(await clinic.names("reserve")).toEqual(["reserve", "register"]);
  expect(await clinic.names("premium tariff")).toEqual([]);
});

describe.skipIf(!corpusDir)("all operations that a request needs are in the first ten", () => {
  async function shareFound(document: string, requests: { query: string; solution: string[] }[]) {
    const { search } = await searching(join(corpusDir as string, document));
    let complete = 0;
    for (const { query, solution } of requests) {
      const found = (await search(query)).flatMap(({ method, path }) => [path, `${method} ${path}`]);
      if (solution.every((route) => found.includes(route.trim()))) complete++;
    }
    console.log(`${document}: ${complete} of ${requests.length}`);
    return complete / requests.length;
  }

  test("for half of RestBench's requests to Spotify", async () => {
    const set = "search/restbench-spotify";
    const requests = JSON.parse(readFileSync(join(corpusDir as string, set, "requests.json"), "utf8"));
    expect(await shareFound(`${set}/openapi.json`, requests)).toBeGreaterThanOrEqual(0.5);
  });

  test("for more requests to Slack than the 7 of 30 that words alone find", async () => {
    const lines = readFileSync(new URL("fixtures/slack-requests.tsv", import.meta.url), "utf8")
      .trim()
      .split("\n");
    const rows = lines.slice(1).map((line) => line.split("\t"));
    const requests = rows.map(([query, paths]) => ({ query, solution: paths.split(" ") }));
    expect(await shareFound("openapi/slack-web.json", requests)).toBeGreaterThan(7 / 30);
  });
});
