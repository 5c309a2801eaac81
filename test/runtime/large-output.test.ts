import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonInPieces, parseOutput } from "../../server/runtime/index.js";
import { Channel } from "../../server/runtime/process/protocol.js";
import { eventually } from "../support/cli.js";
import { folder } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";

const SECRET = "sk-0123456789abcdef";

test("a command's output is whole although the server could not read it for seconds", async () => {
  const script = 'cd "$GPTSCRIPT_TOOL_DIR"; touch "$LAST"; until [ -e go ]; do sleep 0.05; done; seq "$LAST"';
  const dir = folder({ "tools.gpt": `Name: count\nParam: last: l\n#!/bin/sh\n${script}` });
  const server = await serve([dir, "--background-after", "100"]);
  const client = await connect(server.url);
  // From outputs that fit in the pipes to those that do not, so that some commands end while theirs is unread.
  const lasts = [20_000, 25_000, 30_000, 40_000, 50_000, 60_000, 200_000];
  const calls = lasts.map((last) => call(client, "count", { last: String(last) }));
  await eventually(() => lasts.every((last) => existsSync(join(dir, String(last)))) || undefined);
  process.kill(server.pid, "SIGSTOP");
  try {
    writeFileSync(join(dir, "go"), "");
    await sleep(3000);
  } finally {
    process.kill(server.pid, "SIGCONT");
  }
  expect((await Promise.all(calls)).map(({ text }) => text.split("\n").length - 1)).toEqual(lasts);
});

test.each(["legacy", "modern"] as const)("large JSON arrives whole, with its secrets hidden (%s)", async (revision) => {
  const rows = Array.from({ length: 20_000 }, (_, id) => ({ id, text: `😀 "é"\n${id % 5000 ? "" : SECRET}` }));
  const printed = JSON.stringify(rows, null, 1);
  const dir = folder({ "rows.txt": printed, "tools.gpt": "Name: rows\n#!cat ${GPTSCRIPT_TOOL_DIR}/rows.txt" });
  const server = await serve([dir], { env: { SOME_TOKEN: SECRET } });
  const result = await call(await connect(server.url, revision), "rows");
  const expected = printed.replaceAll(SECRET, "[hidden]");
  expect(result.text === expected).toBe(true);
  expect(result.structuredContent).toEqual({ items: JSON.parse(expected) });
});

test("JSON in pieces is one line that reads as the value, wherever the pieces end", () => {
  const tail = fc.string({ unit: fc.constantFrom("😀", "\ud83d", '"', "\\", "\n", "é", "a") });
  const numbers = fc.constantFrom("1.50", "12345678901234567890");
  fc.assert(
    fc.property(
      fc.integer({ min: 65_500, max: 65_540 }),
      tail,
      fc.jsonValue(),
      numbers,
      (length, end, other, number) => {
        const text = "x".repeat(length) + end;
        const source = `[\r\n${JSON.stringify(text)},\n${JSON.stringify(other)}, ${number}]`;
        const value = { text, parsed: parseOutput(source), other };
        const line = Buffer.concat([...jsonInPieces(value)].map((piece) => Buffer.from(piece))).toString();
        expect(line).not.toMatch(/[\r\n]/);
        expect(JSON.stringify(JSON.parse(line)) === JSON.stringify(value)).toBe(true);
      },
    ),
    { seed: 1 },
  );
});

test("the supervisor's frames survive being cut anywhere", async () => {
  const frames = fc.array(fc.tuple(fc.constantFrom("stdout", "exit", "stop"), fc.string({ unit: "binary" })));
  await fc.assert(
    fc.asyncProperty(frames, fc.integer({ min: 1, max: 40 }), async (sent, size) => {
      const [out, into] = [new PassThrough({ highWaterMark: 2 ** 20 }), new PassThrough()];
      const sender = new Channel(out, () => {});
      const written: Buffer[] = [];
      out.on("data", (chunk) => written.push(chunk));
      const received = sent.map(() => ({ type: "", parts: [] as Buffer[] }));
      new Channel(into, (type, id, payload) => {
        received[id] = { type, parts: [...(received[id]?.parts ?? []), payload] };
      });
      for (const [id, [type, text]] of sent.entries()) sender.send(type, id, text);
      await nextTurn();
      await nextTurn();
      const bytes = Buffer.concat(written);
      for (let start = 0; start < bytes.length; start += size) into.write(bytes.subarray(start, start + size));
      await nextTurn();
      expect(received.map(({ type, parts }) => [type, Buffer.concat(parts).toString()])).toEqual(sent);
      expect(received.every(({ type, parts }) => type === "stdout" || parts.length === 1)).toBe(true);
    }),
    { seed: 1 },
  );
});
