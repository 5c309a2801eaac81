import { promisify } from "node:util";
import yauzl from "yauzl";
import { type Limits, overLimit } from "../../../base/index.js";
import { encrypted } from "./problems.js";

/** The wanted entries of an archive. The limit counts the bytes that come out, not the sizes that headers claim. */
export async function unpack(
  bytes: Buffer,
  wanted: RegExp,
  file: string,
  limits: Limits,
): Promise<Map<string, string>> {
  const open = promisify<Buffer, yauzl.Options, yauzl.ZipFile>(yauzl.fromBuffer);
  const zip = await open(bytes, { validateEntrySizes: false });
  const entries: yauzl.Entry[] = [];
  await new Promise((resolve, reject) => {
    zip.on("entry", (entry: yauzl.Entry) => wanted.test(entry.fileName) && entries.push(entry));
    zip.on("end", resolve).on("error", reject);
  });
  const read = promisify<yauzl.Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip));
  const parts = new Map<string, string>();
  let total = 0;
  for (const entry of entries) {
    if (entry.isEncrypted()) throw encrypted(file);
    const chunks: Buffer[] = [];
    for await (const chunk of await read(entry)) {
      total += chunk.length;
      if (total > limits.maxUnpackedBytes) throw overLimit("the content", "maxUnpackedBytes", limits, { file });
      chunks.push(chunk as Buffer);
    }
    parts.set(entry.fileName, Buffer.concat(chunks).toString());
  }
  return parts;
}
