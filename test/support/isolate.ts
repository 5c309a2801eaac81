import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, inject } from "vitest";

// No test may see the developer's keys or touch their data, so each test file gets folders of its own.
for (const name of Object.keys(process.env)) {
  if (/^(OPENAI_|AZURE_OPENAI_|GPTSERVE_|GPTSCRIPT_|NGROK_|KNOW_)/.test(name)) delete process.env[name];
}
const root = realpathSync(mkdtempSync(join(tmpdir(), "gs-")));
process.env.TEST_ROOT = root;
process.env.XDG_DATA_HOME = join(root, "data");
process.env.XDG_CONFIG_HOME = join(root, "config");
process.env.XDG_CACHE_HOME = join(root, "cache");
// But the examples' widgets are built once a run. An entry is kept under its source's path, so tests do not meet.
mkdirSync(join(root, "cache/gptserve"), { recursive: true });
symlinkSync(inject("widgetCache"), join(root, "cache/gptserve/widgets"), "junction");
afterAll(() => rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
