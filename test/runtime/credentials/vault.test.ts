import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { readCredential } from "../../../server/runtime/credentials/vault/credential.js";
import { parseOverrides } from "../../../server/runtime/credentials/vault/overrides.js";
import { EVERYONE, Vault } from "../../../server/runtime/credentials/vault/vault.js";
import { Store } from "../../../server/store/index.js";
import { folder } from "../../support/files.js";

afterEach(() => vi.unstubAllEnvs());

const key = (K: string) => ({ env: { K } });
function open(dataDir = folder(), contexts?: string[]) {
  const store = new Store({ dataDir });
  return { dataDir, store, vault: new Vault(store, { dataDir, contexts }), file: join(dataDir, "secret.key") };
}

test("any text is sealed, and opens only for its purpose", async () => {
  const { vault } = open();
  const property = fc.asyncProperty(fc.string({ unit: "grapheme" }), async (text) => {
    const sealed = await vault.seal(text, "one");
    expect(await vault.open(sealed, "one")).toBe(text);
    await expect(vault.open(sealed, "two")).rejects.toThrow("damaged");
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("users get their own in the order of contexts, then the shared, and no file holds a value", async () => {
  const { vault, dataDir, file } = open(folder(), ["one,two"]);
  await vault.set(EVERYONE, "api", key("marker-all"));
  await vault.set("ann", "api", key("marker-two"), "two");
  expect(await vault.get("ann", "api")).toMatchObject({ ...key("marker-two"), context: "two" });
  await vault.set("ann", "api", key("marker-one"));
  expect(await vault.list("ann")).toEqual([{ ...key("marker-one"), name: "api", context: "one" }]);
  expect(await vault.list("ann", "all")).toHaveLength(3);
  expect(await vault.delete("an", "api")).toBe(false);
  expect(await vault.list("an", "all")).toMatchObject([{ ...key("marker-all"), shared: true }]);
  for (const name of readdirSync(dataDir)) expect(readFileSync(join(dataDir, name), "latin1")).not.toContain("marker");
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test("a wrong, loose or missing key is an error that changes nothing", async () => {
  const { vault, dataDir, file } = open();
  await vault.set("ann", "api", key("first"));
  const secret = readFileSync(file, "utf8");
  const replace = () => open(dataDir).vault.set("ann", "api", key("second"));
  chmodSync(file, 0o644);
  await expect(replace()).rejects.toThrow("chmod 600");
  rmSync(file);
  await expect(replace()).rejects.toThrow("key is missing");
  expect(existsSync(file)).toBe(false);
  vi.stubEnv("GPTSERVE_SECRET_KEY", "another key, long enough");
  await expect(replace()).rejects.toThrow("does not open this store");
  await expect(open(dataDir).vault.delete("ann", "api")).rejects.toThrow("does not open this store");
  vi.stubEnv("GPTSERVE_SECRET_KEY", secret);
  expect(await open(dataDir).vault.get("ann", "api")).toMatchObject(key("first"));
});

test("a record that was moved, or a store without its key check, is damage", async () => {
  const { vault, store, dataDir } = open();
  await vault.set("ann", "api", key("hers"));
  const records = store.records<string>("credential");
  const [[place, sealed]] = (await records.list()) as [[string, string]];
  await records.set(place.replace("ann", "bob"), sealed);
  await expect(vault.get("bob", "api")).rejects.toThrow("damaged");
  await expect(vault.set("bob", "api", key("new"))).rejects.toThrow("damaged");
  expect(await vault.delete("bob", "api")).toBe(true);
  await store.records("vault").take("key");
  await expect(open(dataDir).vault.set("bob", "api", key("new"))).rejects.toThrow("damaged");
  expect(await store.records("vault").list()).toEqual([]);
});

test.each([
  ["a:X=1,Y=2", { a: { X: "1", Y: "2" } }],
  ["a:X=1|Y=2,b:X=3", { a: { X: "1", Y: "2" }, b: { X: "3" } }],
  ["a:SET;b:X->SET", { a: { SET: "v" }, b: { X: "v" } }],
  ["github.com/o/r:X=Host=h;Pwd=a:b->c==", { "github.com/o/r": { X: "Host=h;Pwd=a:b->c==" } }],
  ["https://h:8/t.gpt:X=https://u:p@h", { "https://h:8/t.gpt": { X: "https://u:p@h" } }],
])("the override %s", (text, expected) => {
  expect(Object.fromEntries(parseOverrides([text], { SET: "v" }))).toEqual(expected);
});

test.each(["marker", "a:X=1,marker", "a:X=1,marker!"])("the bad override %s is not quoted", (text) => {
  expect(() => parseOverrides([text], {})).toThrow(/^(?!.*marker).*--credential-override/);
});

test.each(["marker", "[]", '{"env":{"A":1}}', '{"env":{"a=marker":""}}', '{"env":{},"expiresAt":"marker"}'])(
  "%s is no credential",
  (text) => expect(readCredential(text)).toMatch(/^(?!.*marker)(?:is|has) /),
);
