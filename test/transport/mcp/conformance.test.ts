import { execFile } from "node:child_process";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { CHECKERS, outsidePackage } from "../../../scripts/outside-packages.js";
import { folder } from "../../support/files.js";
import { conformanceApp } from "./fixtures/conformance-app.js";

test("passes every default server scenario of the official suite", { timeout: 180_000 }, async () => {
  const suite = join(outsidePackage(CHECKERS.conformance), "@modelcontextprotocol/conformance/dist/index.js");
  const { url, close } = await conformanceApp({ stateful: true, shutdownTimeout: 0.1 }).listen(0);
  onTestFinished(close);
  const output = await new Promise<string>((resolve) =>
    execFile(process.execPath, [suite, "server", "--url", url], { cwd: folder({}) }, (_error, stdout, stderr) =>
      resolve(stdout + stderr),
    ),
  );
  expect(output.match(/^✗.*/gm), output).toBeNull();
  expect(output.match(/^✓ [\w-]+: [1-9]\d* passed, 0 failed/gm), output).toHaveLength(30);
});
