import type { Command } from "commander";
import { formatBytes, GptserveError, isObject, oneLine, shorten } from "../../base/index.js";
import { printTable } from "../../core/index.js";
import { Store } from "../../store/index.js";
import { addSettingFlags, givenFlags } from "../setting-flags.js";
import { resolveSettings } from "../settings.js";
import { RunFiles } from "./files/files.js";
import { RunTable } from "./table.js";
import type { Run } from "./types.js";

interface Request {
  readonly runs: RunTable;
  readonly files: RunFiles;
  readonly flags: { readonly json?: boolean; readonly user?: string; readonly limit?: string };
  readonly id: string;
}

type Action = (request: Request) => Promise<void>;

export function define(command: Command): void {
  const add = (usage: string, about: string, action: Action): Command => {
    const sub = command.command(usage, { isDefault: usage === "list" }).description(about);
    return addSettingFlags(sub, ["dataDir", "databaseUrl"])
      .option("--json", "print JSON")
      .action(() => perform(action, sub));
  };
  add("list", "list runs, newest first", list)
    .option("--user <id>", "only those of this user")
    .option("--limit <count>", "how many to list (default: 50)");
  add("show <id>", "print a run's state, files and result", show);
  add("cancel <id>", "cancel a run, wherever it is running", cancel);
}

async function perform(action: Action, command: Command): Promise<void> {
  const flags = givenFlags(command);
  const settings = await resolveSettings([], flags);
  const store = new Store(settings);
  try {
    await action({ runs: new RunTable(store), files: new RunFiles(store, settings), flags, id: command.args[0] ?? "" });
  } finally {
    await store.close();
  }
}

async function list({ runs, flags: { json, user, limit = "50" } }: Request): Promise<void> {
  if (!/^[1-9]\d{0,4}$/.test(limit)) throw new GptserveError("invalid", "--limit must be a number from 1 to 99999");
  const found = await runs.list({ user, limit: Number(limit) });
  if (json) return printJson(found);
  const rows = found.map((run) => [run.id, run.status, run.tool, run.user, timeOf(run.createdAt)].map(oneLine));
  printTable([["RUN", "STATUS", "TOOL", "USER", "STARTED"], ...rows]);
}

async function show(request: Request): Promise<void> {
  const run = await find(request);
  const { files, note } = await request.files.ofRun(run.id);
  if (request.flags.json) return printJson({ ...run, files, filesNote: note });
  const rows = [
    ["Run", run.id],
    ["Status", run.status],
    ["Tool", run.tool],
    ["Arguments", JSON.stringify(run.request.args)],
    ["User", run.user],
    ["Started", timeOf(run.createdAt)],
    ["Updated", timeOf(run.updatedAt)],
    ["Progress", run.progress.message],
    ...files.map(({ path, size }) => ["File", `${path} (${formatBytes(size)})`]),
    ["Note", note ?? ""],
  ];
  printTable(rows.filter(([, value]) => value).map((row) => row.map(oneLine)));
  const content = run.result?.content;
  for (const part of Array.isArray(content) ? content.filter(isObject) : [])
    console.log(`\n${safeLines(typeof part.text === "string" ? part.text : `[${part.type}]`)}`);
}

async function cancel(request: Request): Promise<void> {
  const cancelled = await request.runs.cancel(request.id);
  const { id, status } = await find(request);
  if (request.flags.json) printJson({ id, status, cancelled });
  else console.log(cancelled ? `${id} is cancelled.` : `${id} had already ended (${status}).`);
}

async function find({ runs, id }: Request): Promise<Run> {
  const run = await runs.get(id);
  if (run) return run;
  throw new GptserveError("not_found", `there is no run "${oneLine(shorten(id, 100))}"`, {
    fix: 'See "gptserve runs list", with the --data-dir or --database-url that the server has.',
  });
}

function timeOf(milliseconds: number): string {
  return new Date(milliseconds).toISOString().replace(/\.\d+/, "");
}

/** Callers and models wrote this text, so none of it may reach the terminal as a control code. */
function safeLines(text: string): string {
  return text.split(/\r?\n/).map(oneLine).join("\n");
}

function printJson(value: unknown): void {
  console.log(safeLines(JSON.stringify(value, null, 2)));
}
