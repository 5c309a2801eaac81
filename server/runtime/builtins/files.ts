import {
  appendFileSync,
  createReadStream,
  existsSync,
  lstatSync,
  mkdirSync,
  rmdirSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { readdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { overLimit } from "../../base/index.js";
import type { Call } from "../call.js";
import { Reach } from "../files/reach.js";
import { resultOfBytes } from "../results/bytes.js";
import { attempt, type BuiltinResult, textArguments } from "./shared.js";
import { localTime } from "./time-now.js";

export function read(call: Call): Promise<BuiltinResult> {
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

export function write(call: Call): Promise<BuiltinResult> {
  const { filename, content } = textArguments(call, "filename", "content");
  // Synchronous, so that parallel calls cannot mix their bytes.
  return attempt(call, `Failed to write file ${filename}`, () => {
    const path = new Reach(call).toWrite(filename);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
    return `Wrote (${Buffer.byteLength(content)}) bytes to file ${filename}`;
  });
}

export function append(call: Call): Promise<BuiltinResult> {
  const { filename, content } = textArguments(call, "filename", "content");
  return attempt(call, `Failed to open file ${filename}`, () => {
    appendFileSync(new Reach(call).toWrite(filename), content);
    return `Appended (${Buffer.byteLength(content)}) bytes to file ${filename}`;
  });
}

export function remove(call: Call): Promise<BuiltinResult> | BuiltinResult {
  const { location } = textArguments(call, "location");
  if (!location) return "Failed to remove: no location was given";
  return attempt(call, `Failed to remove ${location}`, () => {
    const path = new Reach(call).toRemove(location);
    if (lstatSync(path).isDirectory()) rmdirSync(path);
    else unlinkSync(path);
    return `Removed file: ${location}`;
  });
}

export function ls(call: Call): Promise<BuiltinResult> {
  const { dir } = textArguments(call, "dir");
  return attempt(call, `Failed to read directory ${dir}`, async () => {
    const reach = new Reach(call);
    const path = reach.toRead(dir);
    if (!existsSync(path)) return `directory does not exist: ${dir}`;
    const names = (await readdir(path, { withFileTypes: true }))
      .filter(({ name }) => reach.shows(join(path, name)))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((entry) => entry.name + (entry.isDirectory() ? "/" : ""));
    return names.join("\n") || "Empty directory";
  });
}

export function stat(call: Call): Promise<BuiltinResult> {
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
