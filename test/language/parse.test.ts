import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { GptserveError } from "../../server/base/index.js";
import {
  checkDocument,
  literalOf,
  parseCommandLine,
  parseGpt,
  parseReference,
  toUpstreamJson,
} from "../../server/language/index.js";
import { cli } from "../support/cli.js";
import { corpusDir, folder } from "../support/files.js";

const json = (text: string) => JSON.parse(JSON.stringify(toUpstreamJson(parseGpt(text, "a.gpt"))));
const tools = (text: string) => json(text).nodes.flatMap((node) => node.toolNode?.tool ?? []);
const warnings = (text: string) => parseGpt(text, "a.gpt").warnings.map((w) => `${w.at?.line}: ${w.message} ${w.fix}`);

describe("syntax", () => {
  test("keys ignore case and spaces, and comments and blank lines do not end the header", () => {
    const text =
      "#!/usr/bin/env gptscript\nNAME: a b\n\n# note\nj s o n: T\nArgs: x: one: two\nMax Token: 5\n#!/bin/sh\nName: body";
    expect(tools(text)).toMatchObject([
      {
        name: "a b",
        jsonResponse: true,
        maxTokens: 5,
        instructions: "#!/bin/sh\nName: body",
        arguments: { properties: { x: { type: "string", description: "one: two" } } },
      },
    ]);
  });

  test.each([
    ["Export", "export"],
    ["Shared Tool", "export"],
    ["Export Contexts", "exportContext"],
    ["Creds", "credentials"],
    ["Shared Cred", "exportCredentials"],
    ["Share Input Filter", "exportInputFilters"],
    ["Output Filter", "outputFilters"],
    ["Agent", "agents"],
    ["Global Tool", "globalTools"],
  ])("%s is %s", (key, field) => expect(tools(`${key}: x\nbody`)[0][field]).toEqual(["x"]));

  test("separators may be long and spaced, and each tool knows its line", () => {
    expect(
      tools("one\n  ------ \nName: b\nDescription: x\n  y\n---\nName: c").map((tool) => tool.source.lineNo),
    ).toEqual([1, 3, 7]);
  });

  test("=== ends the header, and indentation continues a list", () => {
    expect(tools("Tools: a,\n  b,,\n===\nname: text")).toMatchObject([
      { tools: ["a", "b"], instructions: "name: text" },
    ]);
  });

  test("lists do not split inside quotes, and Share Credential not at all", () => {
    const [tool] = tools(`Tools: a with "x, y" as z, Bob's tool, Al's tool\nShare Credential: a, b`);
    expect(tool.tools).toEqual(['a with "x, y" as z', "Bob's tool", "Al's tool"]);
    expect(tool.exportCredentials).toEqual(["a, b"]);
  });

  test("a text block ends only at an exact separator, and can set metadata by glob", () => {
    const text = "Name: ab\nx\n---\nName: c\ny\n---\n!metadata:a*:notes\none\n----\ntwo\n---\n!markdown\nhello\n";
    expect(tools(text).map((tool) => tool.metaData)).toEqual([{ notes: "one\n----\ntwo" }, undefined]);
    expect(json(text).nodes.at(-1)).toEqual({ textNode: { text: "!markdown\nhello\n" } });
    expect(tools("!!be brief")[0].instructions).toBe("!!be brief");
  });

  test("slips that would pass silently get a warning with the line", () => {
    expect(warnings("Name: a\ndescripton: x\nbody")).toEqual([expect.stringMatching(/^2: .*dropped.*"Description"/)]);
    expect(warnings("Name: a\nParamter: x: y\n")).toEqual([expect.stringMatching(/^2: .*body starts.*"Parameter"/)]);
    expect(warnings("Name: a\n# !/bin/bash\nls")).toEqual([expect.stringMatching(/^2: .*comment/)]);
    expect(warnings("Description: a\n  Tools: b\nx")).toEqual([expect.stringMatching(/^2: .*indented/)]);
    expect(warnings("Name: a\nAnswer this question: why?")).toEqual([]);
  });

  test.each([
    ["Name: a\nChat: maybe", /a\.gpt:2: .*true or false/],
    ["\nMax Tokens: many", /a\.gpt:2: .*whole number/],
    ["Param: city", /a\.gpt:1: .*NAME: description/],
    ["Name: a\nx\n---\nname: A\ny", /a\.gpt:4: .*taken on line 1/],
    ["x\n---\ny", /a\.gpt:3: only the first/],
    ["x\n---\nName: b\nGlobal Tools: c", /a\.gpt:4: .*Global/],
  ])("%j is refused", (text, message) => expect(() => checkDocument(parseGpt(text, "a.gpt"))).toThrow(message));

  test("any text parses or gets a placed error, the same with CRLF", () => {
    const pieces = [
      "Name:",
      "Tools:",
      "Chat:",
      "Param:",
      " ",
      "a",
      ":",
      "---",
      "===",
      "#",
      "!",
      "\n",
      "\n",
      ",",
      '"',
      "true",
    ];
    const outcome = (text: string) => {
      try {
        return json(text);
      } catch (error) {
        expect(error).toBeInstanceOf(GptserveError);
        return error.at.line;
      }
    };
    const property = fc.property(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 40 }), (text) => {
      expect(outcome(text.replaceAll("\n", "\r\n"))).toEqual(outcome(text));
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });
});

test("references", () => {
  expect(parseReference("get* from ./a b.gpt")).toMatchObject({ selector: "get*", target: "./a b.gpt" });
  expect(parseReference("Talk With Bob")).toMatchObject({ target: "Talk With Bob", bindings: undefined });
  expect(parseReference("a with *").bindings).toBe("*");
  expect(parseReference('a as b checked with c with "x and y" as p and ${q} as r')).toMatchObject({
    target: "a",
    alias: "b",
    check: "c",
    bindings: [
      { value: "x and y", name: "p" },
      { variable: "q", name: "r" },
    ],
  });
  expect(() => parseReference("a from")).toThrow('nothing after "from"');
});

test("quoted words of a command line come back as they were", () => {
  const property = fc.property(fc.array(fc.string(), { minLength: 1, maxLength: 5 }), (words) => {
    const single = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
    const double = words.map((word) => `"${word.replace(/["$`\\]/g, "\\$&")}"`).join("  ");
    for (const line of [single, double]) expect(parseCommandLine(line).map(literalOf)).toEqual(words);
  });
  fc.assert(property, { seed: 4, numRuns: 300 });
});

test("gptserve parse prints JSON alone on standard output", async () => {
  const cwd = folder({ "a.gpt": "Name: a\ntols: x\n\nhi", "bad.gpt": "\nChat: 3" });
  const good = await cli(["parse", "a.gpt"], { cwd });
  expect(JSON.parse(good.stdout).nodes[0].toolNode.tool).toMatchObject({ name: "a", instructions: "hi" });
  expect(good.stderr).toContain("a.gpt:2");
  expect(await cli(["parse", "bad.gpt"], { cwd })).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("bad.gpt:2"),
  });
});

test.skipIf(!corpusDir)("every .gpt file of the corpus parses", () => {
  const files = readdirSync(corpusDir, { recursive: true, encoding: "utf8" }).filter((file) => file.endsWith(".gpt"));
  expect(files.length).toBeGreaterThan(20);
  for (const file of files)
    expect(parseGpt(readFileSync(join(corpusDir, file), "utf8"), file).tools, file).not.toEqual([]);
});
