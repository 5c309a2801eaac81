import { chmodSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";

const auth = (K: string) => ({ auth: btoa(`tool:${JSON.stringify({ env: { K }, expiresAt: null })}`) });
const cwd = folder({
  "tool.gpt": `Credential: github.com/gptscript-ai/credential@main as api with K as env and "Your key" as message and key as field\n\n#!/bin/sh\necho "got $K"`,
  "config.json": `\uFEFF${JSON.stringify({ credsStore: "file", auths: { "https://api///work": auth("imported") } })}`,
  "helped.json": '{"credsStore":"test","auths":{"api///default":{}}}',
  "gptscript-credential-test": `#!/bin/sh
case $1 in
store) cat > held ;;
list) echo '{"api///default":"tool"}' ;;
erase) rm held ;;
get) [ "$(cat)" = api///default ] && cat held 2>/dev/null || { echo credentials not found in native keychain; exit 1; } ;;
esac`,
});
chmodSync(join(cwd, "gptscript-credential-test"), 0o755);

function owner() {
  const base = { GPTSERVE_DATA_DIR: folder(), PATH: cwd + delimiter + process.env.PATH };
  return async (line: string, stdin = "", env = {}) => {
    const { stdout, stderr, code } = await cli(line.split(" "), { cwd, stdin, env: { ...base, ...env } });
    return code === 0 ? stdout.trim() : stderr;
  };
}

test("the generic credential asks once, and can be listed, overridden and deleted", async () => {
  const gptserve = owner();
  expect(await gptserve("run tool.gpt", "typed\n")).toBe("got typed");
  expect(await gptserve("run --credential-context other,default tool.gpt")).toBe("got typed");
  expect(await gptserve("creds --show-env-vars")).toMatch(/\napi +default +no +never +K$/);
  expect(await gptserve("run --credential-override api:K=flag tool.gpt")).toBe("got flag");
  expect(await gptserve("run tool.gpt", "", { GPTSCRIPT_CREDENTIAL_OVERRIDE: "api:K->V", V: "v" })).toBe("got v");
  expect(await gptserve("credential delete --credential-context a,b api")).toContain("not several");
  expect(await gptserve("cred rm api")).toBe("");
  expect(await gptserve("run tool.gpt")).toContain("nobody answered");
});

test("set, share and import", async () => {
  const gptserve = owner();
  await gptserve("credential set --user ann api K L", "hers\r\nmore\r\n");
  await gptserve("credential --shared set api K", "ours\n");
  expect(await gptserve("credential show --user ann api")).toMatch(/K +hers\nL +more$/);
  expect(await gptserve("credential show --user bob api")).toMatch(/K +ours$/);
  expect(await gptserve("credential import config.json")).toBe("imported api (work)");
  expect(await gptserve("credential import config.json")).toBe("kept the stored api (work)");
  expect(await gptserve("run --credential-context work tool.gpt")).toBe("got imported");
});

test("a helper keeps the owner's credentials, and can be imported from", async () => {
  const gptserve = owner();
  const helped = { GPTSCRIPT_CREDENTIAL_STORE: "test" };
  expect(await gptserve("run tool.gpt", "chained\n", helped)).toBe("got chained");
  expect(JSON.parse(readFileSync(join(cwd, "held"), "utf8"))).toMatchObject({ ServerURL: "api///default" });
  expect(await gptserve("run tool.gpt", "", helped)).toBe("got chained");
  expect(await gptserve("credential import helped.json")).toBe("imported api (default)");
  expect(await gptserve("credential delete api", "", helped)).toBe("");
  expect(await gptserve("credential show api", "", helped)).toContain("there is no credential");
  expect(await gptserve("credential --credential-store absent")).toContain("gptscript-credential-absent was not found");
});
