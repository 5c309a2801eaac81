// Installs what a tier of tests needs, runs it, and ends on a line that counts its tests.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { ensureBrowser } from "./browser.js";
import { CHECKERS, outsidePackage } from "./outside-packages.js";
import { ensurePostgres } from "./postgres.js";

interface Report {
  readonly numPassedTests: number;
  readonly numFailedTests: number;
  readonly numPendingTests: number;
}

const given = process.argv.slice(2);
const tier = ["real", "fast"].find((name) => given[0] === `--${name}`) ?? "test";
const filters = tier === "test" ? given : given.slice(1);
const reportFile = `test-results/${tier}.json`;

if (tier !== "fast") {
  ensureBrowser();
  ensurePostgres();
}
if (tier === "test") for (const spec of Object.values(CHECKERS)) outsidePackage(spec);
rmSync(reportFile, { force: true });
const reporters = ["--reporter=dot", "--reporter=json", `--outputFile=${reportFile}`];
const { status } = spawnSync("vitest", ["run", "--mode", tier, ...reporters, ...filters], { stdio: "inherit" });
const report: Partial<Report> = existsSync(reportFile) ? JSON.parse(readFileSync(reportFile, "utf8")) : {};
// A file that cannot even load fails the run without failing a test.
const failed = report.numFailedTests || (status === 0 ? 0 : 1);
if (report.numPendingTests) console.log(`Skipped ${report.numPendingTests}; docs/development.md says what they need.`);
const count = `${report.numPassedTests ?? 0} passed, ${failed} failed`;
// .ci/run adds up the tiers from these files.
mkdirSync("test-results", { recursive: true });
writeFileSync(`test-results/${tier}.count`, `${count}\n`);
console.log(count);
process.exitCode = failed === 0 ? 0 : 1;
