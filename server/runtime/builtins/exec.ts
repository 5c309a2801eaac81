import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { GptserveError } from "../../base/index.js";
import type { Call } from "../call.js";
import { Reach } from "../files/reach.js";
import type { Variables } from "../process/environment.js";
import { runProcess } from "../process/run.js";
import { resultOfBytes } from "../results/bytes.js";
import { attempt, type BuiltinResult, textArguments } from "./shared.js";
import { ambientVariables } from "./variables.js";

/** Joins both streams in order, and reports a failure after them, so that all the output is kept. */
const WRAPPER = String.raw`/bin/sh -c "$1" 2>&1 || printf '\000exit status %d' $?`;
const FAILURE = /\0(exit status \d+)$/;

export function exec(call: Call): Promise<BuiltinResult> {
  const { trusted, allowExec } = call.services.policy;
  if (!trusted && !allowExec) {
    throw new GptserveError("refused", "sys.exec is off", { fix: "The owner can turn it on with --allow-exec." });
  }
  const { command, directory } = textArguments(call, "command", "directory");
  return attempt(call, "ERROR", async () => {
    const reach = new Reach(call);
    const cwd = reach.toRead(directory);
    if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory()) return `ERROR: there is no folder ${directory}`;
    if (command.includes("\0")) return "ERROR: the command holds a zero byte";
    const env = { ...ambientVariables(call), ...(await workspaceVariables(reach.workspace)) };
    const output = await runProcess(call, { argv: ["/bin/sh", "-c", WRAPPER, "sh", command], env, cwd });
    const failure = FAILURE.exec(output.subarray(-32).toString("latin1"));
    if (!failure) return resultOfBytes(output);
    return `ERROR: ${failure[1]}\nOUTPUT:\n${output.subarray(0, -failure[0].length)}`;
  });
}

async function workspaceVariables(workspace: string): Promise<Variables> {
  const text = await readFile(join(workspace, "gptscript.env"), "utf8").catch(() => "");
  const pairs = text.split("\n").map((line) => /^([^=\0]+)=([^\0]*)$/.exec(line.trim()));
  return Object.fromEntries(pairs.flatMap((pair) => (pair ? [[pair[1], pair[2]]] : [])));
}
