// Installs what the tests need, runs them, and ends on a line that counts them.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { ensureBrowser } from "./browser.js";
import { CHECKERS, outsidePackage } from "./outside-packages.js";
import { ensurePostgres } from "./postgres.js";

interface Report {
  readonly numPassedTests: number;
  readonly numFailedTests: number;
  readonly numPendingTests: number;
}

const REPORT = "test-results/report.json";

ensureBrowser();
ensurePostgres();
for (const spec of Object.values(CHECKERS)) outsidePackage(spec);
rmSync(REPORT, { force: true });
const reporters = ["--reporter=dot", "--reporter=json", `--outputFile=${REPORT}`];
const { status } = spawnSync("vitest", ["run", ...reporters, ...process.argv.slice(2)], { stdio: "inherit" });
const report: Partial<Report> = existsSync(REPORT) ? JSON.parse(readFileSync(REPORT, "utf8")) : {};
// A file that cannot even load fails the run without failing a test.
const failed = report.numFailedTests || (status === 0 ? 0 : 1);
if (report.numPendingTests) console.log(`Skipped ${report.numPendingTests}; docs/development.md says what they need.`);
console.log(`${report.numPassedTests ?? 0} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
