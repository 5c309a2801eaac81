import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:https";
import type { AddressInfo, LookupFunction } from "node:net";
import { join } from "node:path";
import { Agent, setGlobalDispatcher } from "undici";
import { folder } from "./files.js";

/** Foreign to the server's host guard, yet a browser finds it on loopback. */
const NAME = "published.localhost";

const onLoopback: LookupFunction = (_host, { all }, done) =>
  done(null, all ? [{ address: "127.0.0.1", family: 4 }] : "127.0.0.1", 4);

/** Ends TLS and streams both ways, with the headers that ngrok adds. This process's `fetch` learns to reach it. */
export async function reverseProxy() {
  const dir = folder();
  const make = `req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key -out cert -subj /CN=${NAME} -addext subjectAltName=DNS:${NAME}`;
  execFileSync("openssl", make.split(" "), { cwd: dir, stdio: "pipe" });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(dir, name)));
  setGlobalDispatcher(new Agent({ connect: { ca: cert, lookup: onLoopback } }));
  let target = "";
  const server = createServer({ key, cert }, (incoming, outgoing) => {
    const headers = {
      ...incoming.headers,
      "x-forwarded-for": [incoming.headers["x-forwarded-for"] ?? [], "203.0.113.7"].flat().join(", "),
      "x-forwarded-host": incoming.headers.host,
      "x-forwarded-proto": "https",
    };
    const forwarded = request(target, { path: incoming.url, method: incoming.method, headers }, (answer) => {
      outgoing.writeHead(answer.statusCode as number, answer.headers).flushHeaders();
      answer.on("error", () => outgoing.destroy()).pipe(outgoing);
    });
    incoming.pipe(forwarded.on("error", () => outgoing.destroy()));
    outgoing.once("close", () => outgoing.writableFinished || forwarded.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `https://${NAME}:${(server.address() as AddressInfo).port}`,
    forwardTo(origin: string) {
      target = origin;
    },
    close: () => server.close().closeAllConnections(),
  };
}
