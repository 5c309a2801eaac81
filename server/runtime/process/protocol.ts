import type { Duplex } from "node:stream";

/** What to start. */
export interface Launch {
  readonly argv: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  readonly cwd: string;
  /** Written to a file, whose path is appended to `argv`. */
  readonly script?: string;
  /** Where that file goes, so that it finds the packages there. Default: a temporary folder. */
  readonly scriptDir?: string;
  readonly stdin?: string;
  /** Standard input stays open for "stdin" frames. */
  readonly keepStdinOpen?: boolean;
}

export interface Exit {
  readonly code: number | null;
  readonly signal: string | null;
  /** The system's error code, when the process could not start. */
  readonly startError?: string;
}

export type Stream = "stdout" | "stderr";

/**
 * What the server and its supervisor tell each other about a process. "start" carries a Launch, "started" a pid and
 * "exit" an Exit, as JSON. The streams carry their bytes as they are.
 */
const TYPES = ["start", "stdin", "stop", "started", "stdout", "stderr", "exit"] as const;
export type FrameType = (typeof TYPES)[number];

/** The type, the process's id and the length of the payload. */
const HEADER_BYTES = 9;

/** Frames over a socket. Node's own channel would copy each piece of output several times. */
export class Channel {
  readonly #socket: Duplex;

  /** `onFrame` may keep the payload. That of a stream may come in several parts. */
  constructor(socket: Duplex, onFrame: (type: FrameType, id: number, payload: Buffer) => void) {
    this.#socket = socket;
    // The other side's end shows as "close".
    socket.on("error", () => {}).on("data", frameReader(onFrame));
  }

  /** The bytes that the other side has yet to take. */
  get backlog(): number {
    return this.#socket.writableLength;
  }

  /** Frames are gathered until the event loop turns, as each write wakes the other process. */
  send(type: FrameType, id: number, payload: Buffer | string = "", onSent?: () => void): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    if (!socket.writableCorked) {
      socket.cork();
      setImmediate(() => socket.uncork());
    }
    const header = Buffer.allocUnsafe(HEADER_BYTES);
    header.writeUInt8(TYPES.indexOf(type), 0);
    header.writeUInt32LE(id, 1);
    header.writeUInt32LE(Buffer.byteLength(payload), 5);
    socket.write(header);
    socket.write(payload, onSent);
  }
}

function frameReader(onFrame: (type: FrameType, id: number, payload: Buffer) => void): (chunk: Buffer) => void {
  let frame: { type: FrameType; id: number; missing: number; parts: Buffer[] } | undefined;
  let startOfHeader: Buffer | undefined;
  return (chunk) => {
    let rest = startOfHeader ? Buffer.concat([startOfHeader, chunk]) : chunk;
    while (rest.length >= (frame ? 1 : HEADER_BYTES)) {
      if (!frame) {
        const type = TYPES[rest.readUInt8(0)] as FrameType;
        frame = { type, id: rest.readUInt32LE(1), missing: rest.readUInt32LE(5), parts: [] };
        rest = rest.subarray(HEADER_BYTES);
      }
      const { type, id, parts } = frame;
      const part = rest.subarray(0, frame.missing);
      rest = rest.subarray(part.length);
      frame.missing -= part.length;
      if (frame.missing === 0) frame = undefined;
      if (frame && !type.startsWith("std")) parts.push(part);
      else onFrame(type, id, parts.length > 0 ? Buffer.concat([...parts, part]) : part);
    }
    startOfHeader = rest.length > 0 ? rest : undefined;
  };
}
