import { createHash, randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { pythonWith } from "../../../scripts/outside-programs.js";
import { folder } from "../../support/files.js";
import { freePort } from "../../support/postgres.js";
import { call, connect, serve } from "../../support/serve.js";
import { answers, startProgram, succeed } from "./programs.js";

const port = await freePort();
const origin = `http://127.0.0.1:${port}`;
await startProgram(
  pythonWith("fastapi", "uvicorn", "python-multipart"),
  ["-B", "-m", "uvicorn", "clinic:app", "--host=127.0.0.1", `--port=${port}`, `--app-dir=${import.meta.dirname}`],
  answers(`${origin}/openapi.json`),
);

async function start(password: string) {
  const auth = { OAuth2PasswordBearer: { username: "vet", password: "${CLINIC_PASSWORD}" } };
  const settings = { sources: [{ source: `${origin}/openapi.json`, auth }] };
  const cwd = folder({ "gptserve.yaml": JSON.stringify(settings) });
  return connect((await serve([], { cwd, env: { CLINIC_PASSWORD: password } })).url);
}
const client = await start("correct horse");

async function newPet() {
  const requestBodyContent = {
    name: "Biscuit",
    owner_id: 3,
    born: "2021-04-01",
    kind: { species: "dog", size: "small" },
  };
  const created = await succeed(client, "create_pet_pets_post", { requestBodyContent });
  return { pet_id: Number(/\/pets\/(\d+)$/.exec(created.gptserve_reply.location)[1]) };
}

test("a wrong password is named as the cause, and not shown", async () => {
  const refused = await call(await start("battery staple"), "list_owners_owners_get");
  expect(refused).toMatchObject({ isError: true, text: expect.stringMatching(/password/i) });
  expect(refused.text).not.toContain("battery staple");
});

test("a list that pages by its Link header is read to its total, though the token expires on the way", async () => {
  const ids = [];
  for (let args = {}; args; ) {
    const { items, gptserve_reply } = await succeed(client, "list_owners_owners_get", args);
    expect(gptserve_reply.total).toBe(25);
    ids.push(...items.map(({ id }) => id));
    args = gptserve_reply.next;
    await fetch(`${origin}/token`, { method: "DELETE" });
  }
  expect(ids).toEqual(Array.from({ length: 25 }, (_, index) => index + 1));
});

test("a pet is found by its Location, changed under its ETag, and deleted", async () => {
  const pet = await newPet();
  const { etag } = (await succeed(client, "read_pet_pets__pet_id__get", pet)).gptserve_reply;
  const change = { ...pet, "if-match": etag, requestBodyContent: { born: null, notes: "Shy" } };
  const changed = await succeed(client, "update_pet_pets__pet_id__patch", change);
  expect(changed).toMatchObject({ name: "Biscuit", born: null, notes: "Shy" });
  expect((await call(client, "update_pet_pets__pet_id__patch", change)).text).toContain("412");

  await succeed(client, "delete_pet_pets__pet_id__delete", pet);
  expect((await call(client, "read_pet_pets__pet_id__get", pet)).text).toContain("No such pet");
});

test("a refusal names the values that would do", async () => {
  const refusal = async (kind) =>
    (await call(client, "create_pet_pets_post", { requestBodyContent: { name: "Rex", owner_id: 1, kind } })).text;
  expect(await refusal({ species: "dog", size: "huge" })).toMatch(/small.+medium.+large/);
  expect(await refusal({ species: "fish" })).toMatch(/dog.+cat|cat.+dog/s);
});

test("a large file goes up in a form, and comes back as a link to the same bytes", async () => {
  const pet = await newPet();
  const bytes = randomBytes(2_000_000);
  const file = `data:application/pdf;name=hip.pdf;base64,${bytes.toString("base64")}`;
  const stored = await succeed(client, "upload_scan_pets__pet_id__scan_put", {
    ...pet,
    requestBodyContent: { file, label: "Left hip" },
  });
  expect(stored).toEqual({
    label: "Left hip",
    name: "hip.pdf",
    sha256: createHash("sha256").update(bytes).digest("hex"),
  });

  const { content } = await call(client, "read_scan_pets__pet_id__scan_get", pet);
  expect(JSON.stringify(content).length).toBeLessThan(2000);
  const { contents } = await client.readResource({ uri: content.find(({ type }) => type === "resource_link").uri });
  expect(Buffer.from(contents[0].blob, "base64").equals(bytes)).toBe(true);
});
