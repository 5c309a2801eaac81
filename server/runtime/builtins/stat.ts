import { statSync } from "node:fs";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";
import { localTime } from "./time-now.js";

export function stat(call: Call): Promise<Outcome> {
  const { filepath } = textArguments(call, "filepath");
  return attempt(call, `failed to stat ${filepath}`, () => {
    const entry = statSync(new Reach(call).toRead(filepath));
    const [title, type] = entry.isDirectory() ? ["Directory", "d"] : ["File", "-"];
    const rights = [..."rwxrwxrwx"].map((right, index) => (entry.mode & (0o400 >> index) ? right : "-")).join("");
    const [date, time, offset] = localTime(entry.mtime);
    const changed = `${date} ${time} ${offset.replace(":", "")}`;
    return `${title} ${filepath} mode: ${type}${rights}, size: ${entry.size} bytes, modtime: ${changed}`;
  });
}
