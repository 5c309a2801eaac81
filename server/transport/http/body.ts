import type { IncomingMessage } from "node:http";
import { isObject, type Limits, overLimit, parseJson } from "../../base/index.js";
import { INVALID_REQUEST, PARSE_ERROR, type Refusal } from "../../core/index.js";

/** Deeper JSON would overflow the stack of whatever walks it. */
const MAX_DEPTH = 200;

/** Reads a JSON-RPC body. Express's own parser would round a large integer before we saw it. */
export async function readJsonBody(request: IncomingMessage, limits: Limits): Promise<{ body: unknown } | Refusal> {
  if (!/^application\/json\s*(?:;|$)/i.test(request.headers["content-type"] ?? "")) {
    return { status: 415, reason: "The Content-Type must be application/json." };
  }
  const bytes = await readBytes(request, limits.maxRequestBytes);
  if (!bytes) return { status: 413, reason: overLimit("This request", "maxRequestBytes", limits).message };
  let body: unknown;
  try {
    body = parseJson(bytes.toString().replace(/^\uFEFF/, ""));
  } catch {
    return { status: 400, code: PARSE_ERROR, reason: "Parse error: the body is not valid JSON." };
  }
  // Each level takes two bytes at least, so most bodies need no walk.
  if (bytes.length <= 2 * MAX_DEPTH || !isTooDeep(body, 0)) return { body };
  return { status: 400, code: INVALID_REQUEST, reason: `The body is nested more than ${MAX_DEPTH} levels deep.` };
}

function isTooDeep(value: unknown, depth: number): boolean {
  if (!isObject(value) && !Array.isArray(value)) return false;
  return depth > MAX_DEPTH || Object.values(value).some((child) => isTooDeep(child, depth + 1));
}

/** Undefined past the limit. The rest is then read and dropped, so that the caller gets to see the refusal. */
export function readBytes(request: IncomingMessage, limit: number): Promise<Buffer | undefined> {
  if (request.readableEnded) return Promise.resolve(parsedBefore(request, limit));
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let size = 0;
    const tooLarge = Number(request.headers["content-length"]) > limit;
    if (tooLarge) resolve(undefined);
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (tooLarge || size > limit) resolve(undefined);
      else chunks.push(chunk);
    });
    request.on("end", () => resolve(Buffer.concat(chunks)));
    request.on("error", reject);
  });
}

/** In someone else's Express app, a body parser may have run before us. */
function parsedBefore({ body = "", headers }: IncomingMessage & { body?: unknown }, limit: number): Buffer | undefined {
  const isForm = isObject(body) && /urlencoded/i.test(headers["content-type"] ?? "");
  const encode = (): string =>
    isForm ? new URLSearchParams(body as Record<string, string>).toString() : JSON.stringify(body);
  const bytes = Buffer.isBuffer(body) ? body : Buffer.from(typeof body === "string" ? body : encode());
  return bytes.length > limit ? undefined : bytes;
}
