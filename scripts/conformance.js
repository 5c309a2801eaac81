// Runs the command in its arguments against the conformance fixture, with --url added. docs/protocol.md has an example.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { conformanceApp } from "../test/transport/mcp/fixtures/conformance-app.js";

const [command, ...args] = process.argv.slice(2);
const dataDir = mkdtempSync(join(tmpdir(), "conformance-"));
const { url, close } = await conformanceApp({ dataDir }).listen(0);
[process.exitCode] = await once(spawn(command, [...args, "--url", url], { cwd: dataDir, stdio: "inherit" }), "exit");
await close();
rmSync(dataDir, { recursive: true });
