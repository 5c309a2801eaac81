import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

// No test may see the developer's keys or touch their data, so each test file gets folders of its own.
for (const name of Object.keys(process.env)) {
  if (/^(OPENAI_|AZURE_OPENAI_|GPTSERVE_|GPTSCRIPT_|NGROK_|KNOW_)/.test(name)) delete process.env[name];
}
const root = realpathSync(mkdtempSync(join(tmpdir(), "gs-")));
process.env.TEST_ROOT = root;
process.env.XDG_DATA_HOME = join(root, "data");
process.env.XDG_CONFIG_HOME = join(root, "config");
process.env.XDG_CACHE_HOME = join(root, "cache");
afterAll(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
