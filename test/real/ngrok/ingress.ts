import { execFileSync } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer, type Server, type Socket } from "node:net";
import { join } from "node:path";
import { Duplex } from "node:stream";
import { TLSSocket } from "node:tls";
import { folder } from "../../support/files.js";
import { muxado } from "./muxado.js";

/** The types of stream. */
const [AUTH, BIND, UNBIND, PROXY, STOP_ENDPOINT, HEARTBEAT] = [0, 1, 2, 3, 9, 0xffffffff];

/** The library takes no self-signed certificate, so there is an authority too. */
function certificates() {
  const dir = folder();
  writeFileSync(join(dir, "names"), "subjectAltName=IP:127.0.0.1\n");
  const newKey = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  for (const command of [
    `req -x509 ${newKey} -days 1 -keyout ca.key -out ca.pem -subj /CN=authority`,
    `req ${newKey} -keyout key -out request -subj /CN=ingress`,
    "x509 -req -in request -CA ca.pem -CAkey ca.key -CAcreateserial -days 1 -extfile names -out cert",
  ]) {
    execFileSync("openssl", command.split(" "), { cwd: dir, stdio: "pipe" });
  }
  return { authority: join(dir, "ca.pem"), key: readFileSync(join(dir, "key")), cert: readFileSync(join(dir, "cert")) };
}

async function listening(server: Server, port = 0) {
  await once(server.listen(port, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** Stands for ngrok's service on loopback: agents connect to `address`, and visitors to the URL that they are given. */
export async function startIngress(token: string) {
  const { authority, key, cert } = certificates();
  const sockets = new Set<Socket>();
  /** Those whose bytes are lost both ways, for good, as when a router has forgotten them. */
  const muted = new Set<Socket>();
  let endpoint: { id: string; socket: Socket; open(type: number): Duplex } | undefined;
  let isSilent = false;

  const edge = createServer((visitor) => {
    if (!endpoint || muted.has(endpoint.socket)) return void visitor.destroy();
    const about = { Id: endpoint.id, ClientAddr: "203.0.113.7:1", Proto: "http", EdgeType: "0", PassthroughTLS: false };
    const [header, length] = [Buffer.from(JSON.stringify(about)), Buffer.alloc(8)];
    length.writeBigInt64LE(BigInt(header.length));
    const stream = endpoint.open(PROXY).on("close", () => visitor.destroy());
    stream.write(Buffer.concat([length, header]));
    visitor.on("error", () => stream.end());
    visitor.pipe(stream).pipe(visitor);
  });
  const edgePort = await listening(edge);

  function accept(socket: Socket) {
    sockets.add(socket.on("error", () => {}));
    if (isSilent) muted.add(socket);
    const wire = new Duplex({
      read() {},
      write: (bytes, _encoding, done) => (muted.has(socket) ? done() : socket.write(bytes, () => done())),
    });
    socket.on("data", (bytes) => muted.has(socket) || wire.push(bytes));
    const secure = new TLSSocket(wire, { isServer: true, key, cert }).on("error", () => {});
    socket.on("close", () => {
      sockets.delete(socket);
      secure.destroy();
      if (endpoint?.socket === socket) endpoint = undefined;
    });

    function answer(type: number, request) {
      if (type === AUTH) {
        const given = request.Extra.AuthToken;
        if (given !== ingress.token) return { Error: `The authtoken is invalid: ${given}\n\nERR_NGROK_107\n` };
        ingress.sessions.push(request.ClientId ? "resumed" : "new");
        return { Version: "3", ClientId: request.ClientId || randomUUID(), Extra: { Cookie: "cookie" } };
      }
      if (type === UNBIND) return {};
      if (type !== BIND) return { Error: `no such request: ${type}` };
      endpoint = { id: request.Id || randomUUID(), socket, open };
      return { Id: endpoint.id, URL: ingress.url, Proto: request.Proto, Opts: request.Opts, Extra: { Token: "bound" } };
    }

    const { open } = muxado(secure, (stream) => {
      let [received, echoed] = [Buffer.alloc(0), 4];
      stream.on("data", (bytes) => {
        received = Buffer.concat([received, bytes]);
        if (received.length <= 4) return;
        const type = received.readUInt32BE();
        if (type === HEARTBEAT) {
          stream.write(received.subarray(echoed));
          echoed = received.length;
          return;
        }
        // Nothing marks the end of a request, which is small enough for one frame.
        stream.end(JSON.stringify(answer(type, JSON.parse(received.subarray(4).toString()))));
      });
    });
  }

  const agents = createServer(accept);
  const port = await listening(agents);
  const cut = () => {
    for (const socket of sockets) socket.destroy();
  };
  const ingress = {
    address: `127.0.0.1:${port}`,
    authority,
    token,
    /** What the next endpoint is given. */
    url: `http://127.0.0.1:${edgePort}`,
    /** One entry for each time that a token was accepted. */
    sessions: [] as string[],
    /** The agents' connections that they have not closed. */
    connections: () => sockets.size,
    /** Closes the connections, and takes new ones. */
    cut,
    /** Closes the connections, and refuses new ones. */
    stop() {
      agents.close();
      cut();
    },
    /** Closes nothing and answers nothing, on old connections or new. */
    silence() {
      isSilent = true;
      for (const socket of sockets) muted.add(socket);
    },
    /** Undoes `stop` or `silence`, for new connections. */
    async restore() {
      isSilent = false;
      if (!agents.listening) await listening(agents, port);
    },
    /** Ends the endpoint, and leaves its session open. */
    stopEndpoint: () => endpoint?.open(STOP_ENDPOINT).end(JSON.stringify({ Id: endpoint.id, Message: "stopped" })),
    close() {
      ingress.stop();
      edge.close();
    },
  };
  return ingress;
}
