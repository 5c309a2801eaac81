import { existsSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { literalOf } from "../../language/index.js";
import { displayName, type Tool } from "../../loader/index.js";
import { authNeeds } from "../../openapi/index.js";
import { OWNER, type Vault } from "../../runtime/index.js";
import { error, type Finding, warning } from "./finding.js";

export function checkInterpreter(tool: Tool): Finding[] {
  if (tool.kind !== "command" && tool.kind !== "daemon") return [];
  const words = tool.command.words.map((word) => literalOf(word));
  const isEnv = basename(words[0] ?? "") === "env";
  const program = isEnv ? words.slice(1).find((word) => !/^-|=/.test(word ?? "")) : words[0];
  // These are our own shims; and a name with a variable in it is known only in a call.
  if (!program || ["gptscript", "knowledge"].includes(program)) return [];
  const names = /^python3?$/.test(program) ? ["python", "python3"] : [program];
  const dirs = program.includes("/") ? [""] : (process.env.PATH ?? "").split(delimiter);
  if (dirs.some((dir) => names.some((name) => existsSync(join(dir, name))))) return [];
  const message = `"${displayName(tool)}" runs ${program}, which is not installed`;
  return [error("interpreter-missing", message, "Install it, or correct the #! line.", tool.at())];
}

/** One finding for each set of variables, however many operations want it. Loading reports a source's own variables. */
export async function checkCredentials(tools: readonly Tool[], vault: Vault): Promise<Finding[]> {
  const wanted = new Map<string, { tool: Tool; stored: string[][] }>();
  const unset = (names: readonly string[]): string[] => names.filter((name) => !process.env[name]);
  for (const tool of tools) {
    if (tool.kind !== "operation") continue;
    const { alternatives, fixed } = tool.operation.security;
    const base = alternatives.length > 0 && !tool.links.tools?.length && (tool.baseUrl ?? tool.operation.server());
    if (!base || !URL.canParse(base)) continue;
    const url = new URL(base);
    const ways = authNeeds(tool.operation, url).map((needs) =>
      needs.filter(({ scheme }) => !fixed.some(({ name }) => name.toLowerCase() === scheme.slot.name.toLowerCase())),
    );
    const lacking = ways.map((needs) => unset(needs.flatMap(({ variables }) => variables)).join(" and "));
    if (!lacking[0] || lacking.includes("") || wanted.has(lacking[0])) continue;
    const stored = alternatives.map((schemes) => schemes.map(({ name }) => `${name}@${url.origin}`));
    wanted.set(lacking[0], { tool, stored });
  }

  const findings: Finding[] = [];

  for (const [variables, { tool, stored }] of wanted) {
    const found = await Promise.all(stored.map((names) => Promise.all(names.map((name) => vault.get(OWNER, name)))));
    if (found.some((credentials) => credentials.every(Boolean))) continue;
    const fix = `Set ${variables}, or let each user enter their own when asked.`;
    findings.push(
      warning("credential-missing", `the API of "${displayName(tool)}" lacks a credential`, fix, tool.at()),
    );
  }

  return findings;
}
