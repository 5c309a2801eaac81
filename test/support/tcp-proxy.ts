import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** A way to a loopback server that can go silent: it then accepts connections and passes nothing on, not even an end. */
export async function tcpProxy(target: string) {
  const url = new URL(target);
  const port = Number(url.port);
  const sockets: Socket[] = [];
  let live: [from: Socket, to: Socket][] = [];
  let isSilent = false;
  const server = createServer({ allowHalfOpen: true }, (near) => {
    const far = connect(port, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.push(from.on("error", () => to.destroy()));
      live.push([from, to]);
      if (!isSilent) from.pipe(to);
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  url.port = `${(server.address() as AddressInfo).port}`;
  return {
    url: url.href,
    silence() {
      isSilent = true;
      for (const [from, to] of live) from.unpipe(to);
    },
    /** Passes on what it held back. */
    resume() {
      isSilent = false;
      for (const [from, to] of live) from.pipe(to);
    },
    /** As after a failover: new connections work, and those that are open never answer again. */
    failOver() {
      this.silence();
      live = [];
      isSilent = false;
    },
  };
}
