import { createReadStream, existsSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { overLimit } from "../../base/index.js";
import { resultOfBytes } from "../bytes.js";
import type { Call } from "../call.js";
import { Reach } from "./reach.js";
import { attempt, type Outcome, textArguments } from "./shared.js";

export function read(call: Call): Promise<Outcome> {
  const { filename } = textArguments(call, "filename");
  const { limits } = call.services;
  return attempt(call, `Failed to read file ${filename}`, async () => {
    const path = new Reach(call).toRead(filename);
    if (!existsSync(path)) return `The file ${filename} does not exist`;
    const bytes = await buffer(createReadStream(path, { end: limits.maxOutputBytes, signal: call.signal }));
    if (bytes.length > limits.maxOutputBytes) throw overLimit(`the file ${filename}`, "maxOutputBytes", limits);
    if (bytes.length === 0) return `The file ${filename} has no contents`;
    const result = await resultOfBytes(bytes);
    const isUsable = result.media?.every(({ mimeType }) => mimeType.startsWith("image/")) ?? true;
    return isUsable ? result : `The file ${filename} cannot be read because it is not a plaintext file`;
  });
}
