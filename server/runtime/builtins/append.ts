import { appendFileSync } from "node:fs";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";

export function append(call: Call): Promise<Outcome> {
  const { filename, content } = textArguments(call, "filename", "content");
  return attempt(call, `Failed to open file ${filename}`, () => {
    appendFileSync(new Reach(call).toWrite(filename), content);
    return `Appended (${Buffer.byteLength(content)}) bytes to file ${filename}`;
  });
}
