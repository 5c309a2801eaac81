import type { Command } from "commander";
import { describeProblem, GptserveError } from "../../base/index.js";
import { createApp, type Feature } from "../../core/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings, type Settings } from "../settings.js";
import type { Finding } from "./finding.js";
import { checkServer } from "./server.js";
import { checkApp } from "./sources.js";

const SHOWN_OF_A_KIND = 5;

export function define(command: Command, features: readonly Feature<Settings>[]): void {
  command
    .argument("[source...]", "as for serve")
    .option("--url <url>", "test the server at this URL, with the token in GPTSERVE_CHECK_TOKEN if it needs one")
    .option("--json", "print every finding as JSON");
  addSettingFlags(command).action((sources: string[]) => check(sources, givenFlags(command), features));
}

async function check(
  sources: readonly string[],
  { url, json, ...flags }: Record<string, unknown>,
  features: readonly Feature<Settings>[],
): Promise<void> {
  if (url !== undefined && sources.length > 0) {
    throw new GptserveError("invalid", "both sources and --url are given", { fix: "Check one at a time." });
  }
  const settings = await resolveSettings(sources, flags);
  const token = process.env.GPTSERVE_CHECK_TOKEN?.trim() || undefined;
  const found = await (typeof url === "string"
    ? checkServer(url, token, settings)
    : checkApp(await createApp(settings, features, { mode: "inspect" })));
  const findings = [...new Map(found.map((one) => [JSON.stringify(one), one])).values()];
  const errors = findings.filter(({ severity }) => severity === "error");
  const warnings = findings.filter(({ severity }) => severity === "warning");
  const ok = (settings.strict ? findings : errors).length === 0;
  if (!ok) process.exitCode = 1;
  if (json) {
    const flat = [...errors, ...warnings].map(({ at, ...rest }) => ({
      ...rest,
      file: at?.file ?? null,
      line: at?.line ?? null,
    }));
    return console.log(JSON.stringify({ version: 1, ok, findings: flat }, null, 2));
  }
  print(errors);
  print(warnings);
  console.log(findings.length > 0 ? `Errors: ${errors.length}. Warnings: ${warnings.length}.` : "Nothing found.");
}

function print(findings: readonly Finding[]): void {
  for (const code of new Set(findings.map((finding) => finding.code))) {
    const kind = findings.filter((finding) => finding.code === code);
    for (const { severity, message, at, fix } of kind.slice(0, SHOWN_OF_A_KIND)) {
      // A server's words must not steer the terminal.
      const text = describeProblem({ message, at }).replace(/[^\P{Cc}\n]/gu, " ");
      console.log(`${severity} [${code}] ${text}\n  ${fix}`);
    }
    const more = kind.length - SHOWN_OF_A_KIND;
    if (more > 0) console.log(`… and ${more} more [${code}]; --json lists them all`);
  }
}
