import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";

export function write(call: Call): Promise<Outcome> {
  const { filename, content } = textArguments(call, "filename", "content");
  // Synchronous, so that parallel calls cannot mix their bytes.
  return attempt(call, `Failed to write file ${filename}`, () => {
    const path = new Reach(call).toWrite(filename);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return `Wrote (${Buffer.byteLength(content)}) bytes to file ${filename}`;
  });
}
