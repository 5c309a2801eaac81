import { basename } from "node:path";
import { GptserveError } from "../../base/index.js";
import type { Exit, Launch } from "./protocol.js";

const SHOWN_CHARACTERS = 8000;

/** Why a process did not succeed, with the end of what it printed. */
export function processFailure(name: string, exit: Exit, launch: Launch, output: string): GptserveError {
  const [program = "", ...rest] = launch.argv;
  const viaEnv = basename(program) === "env" && exit.code === 127 && /^\S*env: /.test(output);
  if (exit.startError === "ENOENT" || viaEnv) {
    const missing = viaEnv ? rest.find((word) => !/^-|=/.test(word)) : program;
    return new GptserveError("unavailable", `"${name}" needs the program ${missing}, which was not found`, {
      fix: "Install it, or put it on the PATH.",
    });
  }
  if (exit.startError) return new GptserveError("failed", `"${name}" could not start ${program} (${exit.startError})`);
  const how = exit.signal ? `was ended by ${exit.signal}` : `exited with code ${exit.code}`;
  const shown = output.length > SHOWN_CHARACTERS ? `…${output.slice(-SHOWN_CHARACTERS)}` : output;
  return new GptserveError("failed", `"${name}" ${how}${shown.trim() ? `:\n${shown.trimEnd()}` : ""}`);
}
