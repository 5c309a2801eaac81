import fc from "fast-check";
import { jsonpatch } from "json-p3";
import { describe, expect, test } from "vitest";
import { completed, problemsOf } from "../../../widgets/ui/form/check.js";
import { fieldErrors } from "../../../widgets/ui/form/field-errors.js";
import { jsonPatchOf, mergePatchOf } from "../../../widgets/ui/form/patches.js";
import { argumentsOf, draftOf, withExactIntegers } from "../../../widgets/ui/form/request.js";
import { propertyOf, shapeOf } from "../../../widgets/ui/form/shape.js";
import { readJson, readMoment, readNumber, writeMoment } from "../../../widgets/ui/form/typed.js";
import { type Fields, isFields, setAt, Unfinished } from "../../../widgets/ui/form/values.js";

const SEEDED = { seed: 20, numRuns: 400 };
// Few keys, so that two records share some.
const key = fc.constantFrom("a", "b", "c", "a/b", "~1", "a.b", "", "0", "constructor");
const recordOf = (leaf: fc.Arbitrary<unknown>) =>
  fc.letrec<{ record: Fields; value: unknown }>((tie) => ({
    record: fc.dictionary(key, tie("value"), { maxKeys: 4, noNullPrototype: true }),
    value: fc.oneof({ maxDepth: 3 }, leaf, tie("record"), fc.array(tie("value"), { maxLength: 2 })),
  })).record;
const scalar = fc.constantFrom(0, 1, "", "x", true, false);
const record = recordOf(fc.oneof(scalar, fc.constant(null)));
function same(a: unknown, b: unknown) {
  expect(comparable(a)).toEqual(comparable(b));
}
/** Renames the key that would confuse `toEqual`. */
const comparable = (value: unknown) => JSON.parse(JSON.stringify(value).replaceAll('"constructor"', '"k"'));

/** RFC 7396, section 2. */
function merged(target: unknown, patch: unknown): unknown {
  if (!isFields(patch)) return patch;
  const result = new Map(Object.entries(isFields(target) ? target : {}));
  for (const [name, value] of Object.entries(patch)) {
    if (value === null) result.delete(name);
    else result.set(name, merged(result.get(name), value));
  }
  return Object.fromEntries(result);
}

describe("patches", () => {
  test("a merge patch turns one record into the other", () => {
    const plain = recordOf(scalar);
    fc.assert(
      fc.property(plain, plain, (a, b) => same(merged(a, mergePatchOf(a, b)), b)),
      SEEDED,
    );
  });

  test("a JSON Patch turns one record into the other", () => {
    const applied = (a: Fields, b: Fields) => jsonpatch.apply(jsonPatchOf(a, b) as never, structuredClone(a) as never);
    fc.assert(
      fc.property(record, record, (a, b) => same(applied(a, b), b)),
      SEEDED,
    );
  });

  test("one edit gives one change, and none gives none", () => {
    const property = fc.property(record, key, (before, name) => {
      const after = setAt(structuredClone(before), [name], "new") as Fields;
      expect(Object.entries(mergePatchOf(before, after))).toEqual([[name, "new"]]);
      expect(jsonPatchOf(before, after)).toHaveLength(1);
      expect(mergePatchOf(before, structuredClone(before))).toEqual({});
      expect(jsonPatchOf(before, structuredClone(before))).toEqual([]);
    });
    fc.assert(property, SEEDED);
  });
});

describe("what is sent", () => {
  const target = { tool: "edit", label: "Edit", readOnly: false, destructive: false, bindings: [] };
  const draft = (sends: "whole" | "changes" | "json-patch", body: object, given: Fields, more = {}) =>
    draftOf({
      form: {
        target,
        sends,
        body: "body",
        pickers: {},
        schema: { type: "object", required: ["body"], properties: { body } },
        ...more,
      },
      arguments: {},
      record: given,
    });
  const edited = (start: ReturnType<typeof draft>, path: string, value: unknown) =>
    argumentsOf(start, setAt(start.initial, path.split("."), value) as Fields)?.body;
  const text = { type: "string" };

  test("a PUT returns every untouched value, whether or not it keeps to the schema", () => {
    const body = {
      properties: {
        title: text,
        a: { type: "boolean" },
        b: { items: { type: "integer" } },
        c: { properties: { a: text } },
      },
    };
    const property = fc.property(record, (given) => {
      const start = draft("whole", body, given);
      const values = completed(start.shape, setAt(start.initial, ["body", "title"], "New"), start.initial, () => true);
      expect(problemsOf(start.shape, values, start.initial, () => true)).toEqual([]);
      same(argumentsOf(start, values as Fields)?.body, { ...given, title: "New" });
    });
    fc.assert(property, SEEDED);
  });

  test("a nested object goes whole, unless the API merges", () => {
    const body = { properties: { title: text, place: { properties: { city: text, zip: text } } } };
    const given = { title: "T", place: { city: "Oslo", zip: "1", floor: 2 } };
    expect(edited(draft("changes", body, given), "body.place.zip", undefined)).toEqual({
      place: { city: "Oslo", zip: null, floor: 2 },
    });
    expect(edited(draft("changes", body, given, { merges: true }), "body.place.zip", "2")).toEqual({
      place: { zip: "2" },
    });
    expect(edited(draft("changes", body, given), "body.title", "T")).toBeUndefined();
  });

  test("a PATCH also has what its schema requires, inside its wrapper", () => {
    const body = {
      properties: {
        issue: { required: ["version"], properties: { title: text, note: text, version: { type: "integer" } } },
      },
    };
    const start = draft("changes", body, { title: "T", note: "N", version: 4 }, { wrapper: "issue" });
    expect(edited(start, "body.issue.title", "U")).toEqual({ issue: { title: "U", version: 4 } });
  });

  test("a JSON Patch is made from the record's own fields", () => {
    const start = draft("json-patch", { type: "array", items: { type: "object" } }, { id: 1, title: "T" });
    expect(edited(start, "body.title", "U")).toEqual([{ op: "replace", path: "/title", value: "U" }]);
  });

  test("related records become their ids, and a closed schema loses what it does not list", () => {
    const properties = { owner_id: { type: "integer" }, assignee: text, labels: { type: "array", items: text } };
    const given = { owner: { id: 7 }, assignee: { id: 3, login: "ada" }, labels: [{ id: 1, name: "bug" }], secret: 1 };
    const { record: taken } = draft("whole", { properties, additionalProperties: false }, given);
    expect(taken).toEqual({ owner_id: 7, assignee: "ada", labels: ["bug"] });
  });

  test("only the long integers that were read as numbers go back as numbers", () => {
    const digits = "9007199254740993";
    const read = `{"n": ${digits}, "s": "${digits}", "list": [${digits}, 1], "note": "\\"n\\": ${digits},"}`;
    const body = { n: digits, s: digits, list: [digits, 1], note: `"n": ${digits},` };
    expect(withExactIntegers({ body }, "body", read).body).toBe(
      `{"n":${digits},"s":"${digits}","list":[${digits},1],"note":"\\"n\\": ${digits},"}`,
    );
  });
});

describe("typing", () => {
  test.each([
    ["3", "integer", "en", 3],
    [" -3 ", "integer", "en", -3],
    ["３", "integer", "ja", 3],
    ["1,5", "number", "de", 1.5],
    ["1.5", "number", "de", 1.5],
    ["9007199254740993", "integer", "en", "9007199254740993"],
    ["1,500", "number", "en", Unfinished],
    ["1.000", "integer", "de", Unfinished],
    ["1.000", "number", "de", Unfinished],
    ["1.5", "integer", "en", Unfinished],
    ["0x10", "number", "en", Unfinished],
  ])("%j as %s in %s", (typed, type, locale, value) => {
    expect(readNumber(typed, { types: [type] }, locale)).toEqual(value === Unfinished ? expect.any(Unfinished) : value);
  });

  test("a time keeps its instant, or its lack of a zone", () => {
    expect(readMoment(writeMoment("2026-03-01T10:15:00+05:30"), "2026-01-01T00:00:00Z")).toBe("2026-03-01T04:45:00Z");
    expect(readMoment(writeMoment("2026-03-01T10:15:07.123"), "2026-01-01T00:00:00")).toBe("2026-03-01T10:15:00");
  });

  test("JSON whose numbers would be rounded is refused", () => {
    expect(readJson('{"id": 9007199254740993}')).toBeInstanceOf(Unfinished);
    expect(readJson('{"id": "9007199254740993"}')).toEqual({ id: "9007199254740993" });
  });
});

test.each([
  [{ anyOf: [{ type: "string", format: "date" }, { type: "null" }] }, "date"],
  [{ oneOf: [{ type: "string" }, { type: "integer" }] }, "text"],
  [{ anyOf: [{ type: "integer" }, { type: "string", enum: [""] }] }, "number"],
  [
    {
      oneOf: [
        { const: 1, title: "Low" },
        { const: 2, title: "High" },
      ],
    },
    "choice",
  ],
  [{ allOf: [{ $ref: "#" }] }, "object"],
  [{ $ref: "#/properties/field" }, "json"],
  [{ anyOf: [{ $ref: "#/properties/field" }, { type: "boolean" }] }, "union"],
  [{ properties: { a: {} }, anyOf: [{ required: ["a"] }, { required: ["b"] }] }, "object"],
  [{ additionalProperties: { type: "string" } }, "map"],
])("%j is read as %s", (field, kind) => {
  expect(propertyOf(shapeOf({ properties: { field } }), "field")?.kind).toBe(kind);
});

test.each([
  ["FastAPI", { detail: [{ type: "missing", loc: ["body", "items", 0, "n"], msg: "Bad", input: {} }] }, "items.0.n"],
  ["FastAPI's own message", { detail: "Bad" }, ""],
  ["Django REST Framework", { items: [{}, { n: ["Bad"] }] }, "items.1.n"],
  ["Django REST Framework, of a field named message", { message: ["Bad"] }, "message"],
  ["Django REST Framework, of no field", { non_field_errors: ["Bad"] }, ""],
  ["Rails", { errors: { title: ["Bad"] } }, "title"],
  ["Rails, as sentences", { errors: ["Bad"] }, ""],
  ["Laravel", { message: "Invalid", errors: { "items.0.n": ["Bad"] } }, "items.0.n"],
  [
    "Spring",
    { status: 400, path: "/a", errors: [{ field: "items[0].n", defaultMessage: "Bad", code: "Min" }] },
    "items.0.n",
  ],
  ["Spring, of no field", { status: 400, error: "Bad Request", message: "Bad", path: "/a" }, ""],
  ["ASP.NET", { title: "Invalid", status: 400, errors: { "$.title": ["Bad"] } }, "title"],
  [
    "JSON:API",
    { errors: [{ source: { pointer: "/data/attributes/n" }, title: "Invalid", detail: "Bad" }] },
    "data.attributes.n",
  ],
  ["RFC 9457", { title: "Invalid", errors: [{ detail: "Bad", pointer: "#/profile/color" }] }, "profile.color"],
  ["RFC 7807", { title: "Invalid", "invalid-params": [{ name: "age", reason: "Bad" }] }, "age"],
  ["GitHub", { message: "Validation Failed", errors: [{ resource: "Issue", field: "title", code: "Bad" }] }, "title"],
  ["Stripe", { error: { type: "invalid_request_error", param: "address[city]", message: "Bad" } }, "address.city"],
  [
    "Google",
    { error: { code: 400, message: "No", details: [{ fieldViolations: [{ field: "n", description: "Bad" }] }] } },
    "n",
  ],
  [
    "Kubernetes",
    {
      kind: "Status",
      message: "No",
      details: { name: "web", causes: [{ reason: "FieldValueInvalid", message: "Bad", field: "spec.replicas" }] },
    },
    "spec.replicas",
  ],
  [
    "PocketBase",
    { status: 400, message: "Failed", data: { title: { code: "validation_required", message: "Bad" } } },
    "title",
  ],
  ["this server", 'invalid arguments for "edit": "body.n" Bad', "body.n"],
])("a refusal of %s", (_, body, path) => {
  expect(fieldErrors(body)).toEqual([{ path, message: "Bad" }]);
});
