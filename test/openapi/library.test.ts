import { spawn } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import type { Operation } from "../../server/openapi/index.js";
import { repoRoot } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";
import { call, readPath } from "./support.js";

test("the example's API does what its document says", async () => {
  const dir = join(repoRoot, "examples/library");
  const { port, url, close } = await mockApi();
  await close();
  const child = spawn(process.execPath, [join(dir, "api.js")], { env: { PORT: String(port) } });
  onTestFinished(() => void child.kill());
  await vi.waitFor(async () => expect((await fetch(url)).status).toBe(200), 10_000);
  const { operations } = await readPath(join(dir, "openapi.yaml"));
  const run = async (id: string, args: Record<string, unknown>) => {
    const { status, body } = await call(operations.find((one) => one.id === id) as Operation, args, url);
    return { status, ...JSON.parse(String(body)) };
  };

  const { id } = await run("add_book", {
    requestBodyContent: { title: "Emma", author: "Jane Austen", genre: "romance" },
  });
  const loan = { id, requestBodyContent: { borrower: "reader" } };
  expect(await run("borrow_book", loan)).toMatchObject({ status: 200, loan: { borrower: "reader" } });
  expect(await run("borrow_book", loan)).toMatchObject({ status: 409 });
  const search = { q: "jane austen", genre: ["mystery", "romance"], available: false };
  expect(await run("list_books", search)).toMatchObject({ books: [{ title: "Emma" }] });
  await run("return_book", { id });
  expect(await run("get_book", { id })).toMatchObject({ title: "Emma", loan: null });
  expect(await run("get_book", { id: 99 })).toMatchObject({ status: 404 });
});
