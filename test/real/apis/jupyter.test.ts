import { randomUUID } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pythonWith } from "../../../scripts/outside-programs.js";
import { folder } from "../../support/files.js";
import { freePort } from "../../support/postgres.js";
import { call, connect, serve } from "../../support/serve.js";
import { answers, startProgram, succeed } from "./programs.js";

const token = randomUUID();
const files = folder();
const port = await freePort();
const origin = `http://127.0.0.1:${port}`;
await startProgram(
  pythonWith("jupyter-server==2.*"),
  ["-m", "jupyter_server", "--allow-root", "--ip=127.0.0.1", `--port=${port}`, `--ServerApp.root_dir=${files}`],
  answers(`${origin}/api`),
  { env: { ...process.env, HOME: folder(), JUPYTER_TOKEN: token } },
);

const source = { source: `${origin}/api/spec.yaml`, baseUrl: origin };
const withToken = { ...source, headers: { Authorization: "token ${JUPYTER_TOKEN}" } };
const start = (settings) =>
  serve([], { cwd: folder({ "gptserve.yaml": JSON.stringify(settings) }), env: { JUPYTER_TOKEN: token } });

const notebook = {
  nbformat: 4,
  nbformat_minor: 5,
  metadata: {},
  cells: [{ id: "sum", cell_type: "code", source: "1 + 1", metadata: {}, outputs: [], execution_count: null }],
};
const save = (path: string) => ({ path, requestBodyContent: { type: "notebook", format: "json", content: notebook } });

test("without the token, the start says why the document could not be read", async () => {
  await expect(start({ sources: [source] })).rejects.toThrow(/headers/);
});

test("the document says that a notebook is a string, so saving one is refused at first", async () => {
  const client = await connect((await start({ sources: [withToken] })).url);
  const refused = await call(client, "put_api_contents_path", save("refused.ipynb"));
  expect(refused).toMatchObject({ isError: true, text: expect.stringContaining("content") });
  expect(existsSync(join(files, "refused.ipynb"))).toBe(false);
});

test("with validate: false a notebook is saved in a new folder, read, renamed and deleted", async () => {
  const tools = { put_api_contents_path: { name: "save", validate: false } };
  const client = await connect((await start({ sources: [withToken], tools })).url);

  await succeed(client, "save", { path: "reports", requestBodyContent: { type: "directory" } });
  const saved = await succeed(client, "save", save("reports/first try.ipynb"));
  expect(JSON.stringify(saved.gptserve_reply)).toContain("/api/contents/reports/first%20try.ipynb");
  expect(JSON.parse(readFileSync(join(files, "reports/first try.ipynb"), "utf8")).cells[0].source).toEqual(["1 + 1"]);

  const read = await succeed(client, "get_api_contents_path", { path: "reports/first try.ipynb" });
  expect(read.content.cells[0].source).toBe("1 + 1");

  const rename = { path: "reports/first try.ipynb", requestBodyContent: { path: "reports/sum.ipynb" } };
  await succeed(client, "patch_api_contents_path", rename);
  const listed = await succeed(client, "get_api_contents_path", { path: "reports" });
  expect(listed.content.map(({ name }) => name)).toEqual(["sum.ipynb"]);

  await succeed(client, "delete_api_contents_path", { path: "reports/sum.ipynb" });
  expect(existsSync(join(files, "reports/sum.ipynb"))).toBe(false);

  const outside = await call(client, "save", save("../kernels"));
  expect(outside).toMatchObject({ isError: true, text: expect.not.stringContaining("HTTP") });
});
