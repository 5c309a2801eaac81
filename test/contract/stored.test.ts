// Each folder of stored/ was written by the release with that store version. Add folders; never change one.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { cli } from "../support/cli.js";
import { folder } from "../support/files.js";
import { call, connect, serve } from "../support/serve.js";

const STORED = join(import.meta.dirname, "stored");
const APP = `Name: keys
Credential: github.com/gptscript-ai/credential as weather with WEATHER_KEY as env

#!/bin/sh
printf %s "$WEATHER_KEY" | od -An -tx1 | tr -d ' \\n'
---
Name: slow
Metadata: background: true

#!/bin/sh
true
`;

const versions = readdirSync(STORED).filter((name) => existsSync(join(STORED, name, "gptserve.db.gz")));

describe.for(versions)("a store of version %s", (version) => {
  function opened(files = { "gptserve.db": gunzipSync(readFileSync(join(STORED, version, "gptserve.db.gz"))) }) {
    const env = {
      GPTSERVE_DATA_DIR: folder(files),
      GPTSERVE_SECRET_KEY: "the-key-of-the-stored-fixture",
      GPTSERVE_RUN_EXPIRY: String(100 * 365 * 86_400),
    };
    const printed = async (...args: string[]) => {
      const { code, stdout, stderr } = await cli(args, { env });
      expect(code, stderr).toBe(0);
      return stdout;
    };
    return { env, printed };
  }

  test("keeps its credentials and accounts", async () => {
    const { printed } = opened();
    expect(await printed("credential", "show", "weather")).toContain("swordfish-ü");
    expect(await printed("credential", "--shared", "show", "maps")).toContain("for-everyone");
    expect(await printed("user", "list")).toMatch(/^reader\tu_f34a21f2c947ad4126e42606/);
  });

  test("serves its runs, their files and its credentials", async () => {
    const { env, printed } = opened();
    const [failed, done] = JSON.parse(await printed("runs", "list", "--json"));
    expect([failed, done]).toMatchObject([
      { tool: "fail", status: "failed" },
      { tool: "note", status: "succeeded", request: { args: { text: "rye" } } },
    ]);
    const client = await connect((await serve([folder({ "app.gpt": APP })], { env })).url);
    const status = async ({ id }) => (await call(client, "gptserve_run_status", { runId: id })).structuredContent;
    expect(JSON.stringify(await status(failed))).toContain("out of flour");
    const { result, files } = await status(done);
    expect(result.content).toEqual([{ type: "text", text: "wrote rye" }]);
    expect(await (await fetch(files[0].url)).text()).toBe("rye");
    expect((await call(client, "keys")).text).toBe(Buffer.from("swordfish-ü").toString("hex"));
  });

  test("searches its dataset, and imports its export", async () => {
    const empty = opened({});
    await empty.printed("knowledge", "import", join(STORED, version, "handbook.export"));
    for (const { printed } of [opened(), empty]) {
      const [passage] = JSON.parse(await printed("knowledge", "retrieve", "-d", "handbook", "When does it open?"));
      expect(passage.content).toContain("The bakery opens at seven on weekdays.");
    }
  });
});
