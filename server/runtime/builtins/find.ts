import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { overLimit } from "../../base/index.js";
import type { Call } from "../call.js";
import { Reach } from "../files/reach.js";
import { withTimeLimit } from "../steps/time-limit.js";
import { nameMatcher } from "./name-pattern.js";
import { attempt, type BuiltinResult, textArguments } from "./shared.js";

export function find(call: Call): Promise<BuiltinResult> {
  const { pattern, directory } = textArguments(call, "pattern", "directory");
  const start = directory || ".";
  return attempt(call, `Failed to traverse directory ${start}`, () =>
    withTimeLimit(call, () => search(call, start, nameMatcher(pattern))),
  );
}

async function search(call: Call, start: string, matches: (name: string) => boolean): Promise<string> {
  const { limits } = call.services;
  const reach = new Reach(call);
  const root = reach.toRead(start);
  const found = matches(".") ? [join(start, "/")] : [];
  const folders = [""];
  let size = 0;
  for (const folder of folders) {
    call.signal.throwIfAborted();
    for (const entry of await readdir(join(root, folder), { withFileTypes: true })) {
      const path = join(folder, entry.name);
      const [isFolder, isMatch] = [entry.isDirectory(), matches(entry.name)];
      if (!(isFolder || isMatch) || !reach.shows(join(root, path))) continue;
      if (isFolder) folders.push(path);
      if (!isMatch) continue;
      const line = join(start, path) + (isFolder ? "/" : "");
      found.push(line);
      size += Buffer.byteLength(line) + 1;
      if (size > limits.maxOutputBytes) throw overLimit("the list of files", "maxOutputBytes", limits);
    }
  }
  return found.sort().join("\n") || "No files found";
}
