// What the test files of one run share: a browser, a PostgreSQL and the built widgets.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";

type Program = { address: string; close(): Promise<void> };

const LAUNCHERS: Record<string, () => Promise<Program>> = {
  async browser() {
    const { chromium } = await import("playwright-core");
    const { browserOptions } = await import("./browser-options.js");
    const server = await chromium.launchServer({ ...browserOptions(), host: "127.0.0.1" });
    return { address: server.wsEndpoint(), close: () => server.close() };
  },
  async postgres() {
    const { url, remove } = await (await import("./postgres-server.js")).launchPostgres();
    return { address: url, close: remove };
  },
};

/** A program starts only when a test asks for it, so a run of a few files pays for none that it does not use. */
export default async function setup(project: TestProject) {
  const started: Record<string, Promise<Program>> = {};
  const prefix = `/${randomUUID()}`;
  const server = createServer(({ url }, response) => {
    const name = Object.keys(LAUNCHERS).find((one) => url === `${prefix}/${one}`);
    if (!name) return void response.writeHead(404).end();
    started[name] ??= LAUNCHERS[name]();
    started[name].then(
      ({ address }) => response.end(address),
      (error) => response.writeHead(500).end(String(error)),
    );
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const widgets = mkdtempSync(join(tmpdir(), "gs-widgets-"));
  project.provide("sharedPrograms", `http://127.0.0.1:${(server.address() as AddressInfo).port}${prefix}`);
  project.provide("widgetCache", widgets);
  return async () => {
    server.close().closeAllConnections();
    await Promise.allSettled(Object.values(started).map(async (program) => (await program).close()));
    rmSync(widgets, { recursive: true, force: true });
  };
}
