import { createHash } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { FILE_SCHEMA, isObject, type JsonObject, stringifyJson } from "../../base/index.js";
import { argumentsIn, type Call } from "../call.js";
import { withTimeLimit } from "../steps/time-limit.js";
import { type IncomingFile, IncomingFiles } from "./incoming.js";
import { Reach } from "./reach.js";

/** Downloads each `file` argument into the workspace, and adds its `path` to the call's input. */
export async function saveFileParameters(call: Call): Promise<void> {
  const properties = Object.entries((call.tool.inputSchema().properties ?? {}) as JsonObject);
  const keys = properties.filter(([, schema]) => isFile(schema)).map(([key]) => key);
  if (keys.length === 0) return;
  const args = argumentsIn(call.input);
  const given = keys.filter((key) => Object.hasOwn(args, key) && args[key] !== null);
  if (given.length === 0) return;
  const incoming = new IncomingFiles(call);
  await withTimeLimit(call, async () => {
    for (const key of given) {
      for (const file of [args[key]].flat()) {
        const path = await save(call, await incoming.download(file, key));
        Object.assign(file as JsonObject, { path });
      }
    }
  });
  call.input = stringifyJson(args);
}

function isFile(schema: unknown): boolean {
  return isObject(schema) && (schema.properties === FILE_SCHEMA.properties || isFile(schema.items));
}

/** The folder is named after the content, so files of one name stay apart and a repeat takes no more room. */
async function save(call: Call, { bytes, name = "" }: IncomingFile): Promise<string> {
  const reach = new Reach(call);
  const plain =
    name
      .replace(/[^\p{L}\p{N}._-]/gu, "_")
      .slice(-60)
      .replace(/^[.\-\p{Cs}]+/u, "") || "file";
  const folder = createHash("sha256").update(bytes).digest("hex").slice(0, 16);
  const file = join("uploads", folder, plain);
  const path = reach.toWrite(call.services.policy.trusted ? join(reach.workspace, file) : file);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, bytes);
  return path;
}
