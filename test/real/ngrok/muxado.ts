import { Duplex } from "node:stream";

// A frame is 24 bits of length, 4 of type, 4 of flags, a 32-bit stream id, and the body.
const [RESET, DATA, WINDOW, GO_AWAY] = [0, 1, 2, 3];
const [FIN, SYN] = [1, 2];
const WINDOW_BYTES = 256 * 1024;

function uint32(value: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

/** The server's side of muxado, which carries many streams over ngrok's one connection. */
export function muxado(socket: Duplex, onStream: (stream: Duplex) => void) {
  const streams = new Map<number, { stream: Duplex; grant(bytes: number): void }>();
  let [unread, lastId] = [Buffer.alloc(0), 0];

  const send = (type: number, flags: number, id: number, body: Buffer = Buffer.alloc(0)) =>
    socket.write(Buffer.concat([uint32(body.length * 256 + type * 16 + flags), uint32(id), body]));

  function add(id: number) {
    let room = WINDOW_BYTES;
    let onRoom = () => {};
    const stream = new Duplex({
      read() {},
      async write(chunk: Buffer, _encoding, done) {
        for (let at = 0; at < chunk.length; ) {
          if (room === 0) await new Promise<void>((resolve) => (onRoom = resolve));
          const part = chunk.subarray(at, at + room);
          send(DATA, 0, id, part);
          room -= part.length;
          at += part.length;
        }
        done();
      },
      final(done) {
        send(DATA, FIN, id);
        done();
      },
    });
    stream.on("error", () => {}).on("close", () => streams.delete(id));
    const grant = (bytes: number) => {
      room += bytes;
      onRoom();
    };
    streams.set(id, { stream, grant });
    return stream;
  }

  function receive(type: number, flags: number, id: number, body: Buffer) {
    if (type === GO_AWAY) return socket.end();
    if (type === DATA && flags & SYN) onStream(add(id));
    const known = streams.get(id);
    if (type === RESET) known?.stream.destroy();
    if (type === WINDOW) known?.grant(body.readUInt32BE());
    if (type !== DATA || !known) return;
    if (body.length > 0) {
      known.stream.push(body);
      send(WINDOW, 0, id, uint32(body.length));
    }
    if (flags & FIN) known.stream.push(null);
  }

  socket.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= 8 && unread.length >= 8 + unread.readUIntBE(0, 3)) {
      const end = 8 + unread.readUIntBE(0, 3);
      receive(unread[3] >> 4, unread[3] & 15, unread.readUInt32BE(4), unread.subarray(8, end));
      unread = unread.subarray(end);
    }
  });
  socket.on("close", () => {
    for (const { stream } of streams.values()) stream.destroy();
  });

  return {
    /** Streams that the server opens have even ids, and start with their type. */
    open(type: number) {
      lastId += 2;
      send(DATA, SYN, lastId, uint32(type));
      return add(lastId);
    },
  };
}
