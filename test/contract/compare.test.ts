import { expect, test } from "vitest";
import { CHANGES } from "./changes.js";
import { differences, withAdditions } from "./compare.js";

const recorded = { a: { b: 1, c: [{ d: "x" }] } };

test("additions and another order of keys pass; changes and removals do not", () => {
  expect(differences(recorded, { z: 0, a: { c: [{ e: 1, d: "x" }], b: 1 } }, "f", [])).toEqual([]);
  expect(differences(recorded, { a: { b: "1", c: [{}] } }, "f", [])).toEqual([
    'f > a > b: was 1, is "1"',
    'f > a > c > 0 > d: was "x", is nothing',
  ]);
  expect(differences(recorded, { a: { b: 1, c: [{ d: "x" }, {}] } }, "f", [])).toHaveLength(1);
});

test("a listed change allows its own value and no other", () => {
  const changes = [
    { at: "f > * > b", now: 2, reason: "" },
    { at: "f > a > c", reason: "" },
  ];
  expect(differences(recorded, { a: { b: 2 } }, "f", changes)).toEqual([]);
  expect(differences(recorded, recorded, "f", changes)).toHaveLength(2);
  expect(CHANGES.filter(({ reason }) => !reason.trim())).toEqual([]);
});

test("recording adds, and neither replaces nor removes", () => {
  expect(withAdditions(recorded, { a: { c: [{ d: "y", e: 1 }] }, z: 0 })).toEqual({
    a: { b: 1, c: [{ d: "x", e: 1 }] },
    z: 0,
  });
});
