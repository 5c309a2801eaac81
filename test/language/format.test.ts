import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatBlocks, formatReference, parseGpt, parseReference } from "../../server/language/index.js";
import { cli } from "../support/cli.js";
import { corpusDir, folder } from "../support/files.js";

const format = (text: string) => formatBlocks(parseGpt(text, "f").blocks);

/** All that was read, without positions. */
function meaning(text: string) {
  const { tools, blocks } = parseGpt(text, "f");
  const kept = blocks.filter((block) => block.kind === "text" || block.header.length > 0 || block.body.text);
  return JSON.stringify([tools, kept], (key, value) => {
    if (key === "line") return undefined;
    if (value?.kind === "remark") return value.text.trimEnd();
    return value instanceof Map ? [...value] : value;
  });
}

function expectFaithful(text: string) {
  const printed = format(text);
  expect(meaning(printed)).toBe(meaning(text));
  expect(format(printed)).toBe(printed);
}

const LINES = [
  ...["name: a", "NAME:b c", " tool: x, y", "Tools:", "args: p: q", "description: d", "json: true", "metadata: k: v"],
  ...["", " ", "---", " --- ", "-----", "===", "  ===", "# note", "  # note", "dropped: key", "Other: key", "  more"],
  ...[
    "#!gptscript",
    "#!/bin/sh",
    "!!",
    "!text",
    "  !text",
    "!metadata:a:k",
    "!metadata:*:k",
    "words",
    "\r",
    "\tname: c",
  ],
];

test("parsing what is printed gives the same tools, comments and text blocks", () => {
  const line = fc.oneof({ weight: 9, arbitrary: fc.constantFrom(...LINES) }, fc.string({ maxLength: 5 }));
  const text = fc.array(line, { maxLength: 20, size: "max" }).map((lines) => lines.join("\n"));
  fc.assert(fc.property(text, expectFaithful), { seed: 1, numRuns: 3000 });
});

test("a printed reference parses to the same one", () => {
  const word = fc.oneof(fc.string({ minLength: 1 }), fc.constantFrom("as", "with", "a from b", "*"));
  const property = fc.property(word, word, word, (target, alias, value) => {
    const reference = { target, alias, check: value, bindings: [{ value, name: alias }] };
    expect(parseReference(formatReference({ ...reference, text: "", subject: "" }))).toMatchObject(reference);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.skipIf(!corpusDir)("real files keep their meaning", () => {
  const files = readdirSync(corpusDir as string, { recursive: true, encoding: "utf8" }).filter((f) => /\.gpt$/.test(f));
  expect(files.length).toBeGreaterThan(10);
  for (const file of files) expectFaithful(readFileSync(join(corpusDir as string, file), "utf8"));
});

test("fmt prints, reads standard input, and writes only what it cannot harm", async () => {
  const messy = "#!/usr/bin/env gptscript\n# Why\nname:a\n\nargs: x: y\nHello\n-----\n!notes\n kept \n";
  const tidy = "#!/usr/bin/env gptscript\n# Why\nName: a\nParameter: x: y\n\nHello\n\n---\n!notes\n kept \n";
  expect(await cli(["fmt", "-"], { stdin: messy })).toMatchObject({ code: 0, stdout: tidy });
  const refused = { "bad.gpt": "chat: maybe", "api.yaml": "name: x", "old.gpt": Buffer.from("name:\xe9", "latin1") };
  const cwd = folder({ ...refused, "a.gpt": messy });
  const { code, stdout, stderr } = await cli(["fmt", "-w", ...Object.keys(refused), "a.gpt"], { cwd });
  expect([code, stdout, readFileSync(join(cwd, "a.gpt"), "utf8")]).toEqual([1, "", tidy]);
  for (const [name, content] of Object.entries(refused)) {
    expect(stderr).toContain(name);
    expect(readFileSync(join(cwd, name))).toEqual(Buffer.from(content));
  }
});

test("so many metadata globs that parsing would be quadratic are refused", () => {
  const text = (count: number) => "Name: a\n---\n!metadata:z*:k\nv\n---\n".repeat(count);
  expect(parseGpt(text(100), "f").tools).toHaveLength(100);
  expect(() => parseGpt(text(1001), "f")).toThrow(/^f:\d+: the metadata globs/);
});
