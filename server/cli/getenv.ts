import { gunzipSync } from "node:zlib";

/** A variable's value, unpacked if it was too long to travel as it is. */
export function getenv(name: string, fallback = ""): string {
  const value = process.env[name] || fallback;
  const packed = /^\{"_gz":"([^"]*)"\}$/.exec(value)?.[1];
  try {
    return packed ? gunzipSync(Buffer.from(packed, "base64")).toString() : value;
  } catch {
    return value;
  }
}
