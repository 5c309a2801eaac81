import { appendFileSync, fstatSync, openSync } from "node:fs";
import { messageOf } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import { cannotWrite } from "./output.js";

/** Writes each event as a line of JSON to a file, a named pipe or `fd://N`. */
export function openEventStream(target: string): (event: RunEvent) => void {
  let descriptor: number | undefined;
  try {
    descriptor = target.startsWith("fd://") ? Number.parseInt(target.slice(5), 10) : openSync(target, "a", 0o600);
    fstatSync(descriptor);
  } catch (error) {
    cannotWrite(target, "--events-stream-to", error);
  }
  // Node makes its own streams non-blocking, so a direct write to them could fail.
  const standard = [undefined, process.stdout, process.stderr][descriptor];
  return (event) => {
    const line = `${JSON.stringify(event)}\n`;
    try {
      if (standard) standard.write(line);
      else if (descriptor !== undefined) appendFileSync(descriptor, line);
    } catch (error) {
      descriptor = undefined;
      console.error(`warning: no more events go to ${target}: ${messageOf(error)}`);
    }
  };
}
