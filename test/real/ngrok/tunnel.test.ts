import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, type TestContext, test } from "vitest";
import { eventually } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { call, connect, serve } from "../../support/serve.js";
import { startIngress } from "./ingress.js";

const TOKEN = "2marker_tokenForTheTunnel";
const app = folder({
  "a.gpt": `Name: greet\nParam: who: a name\n\n#!/bin/sh\necho "hello $who"\n
---\nName: slow\n\n#!/bin/sh\nsleep 1; echo done\n`,
});

/** The real library, told to connect to loopback and to trust only the ingress there. */
async function publish({ onTestFinished, task }: TestContext, ...flags: string[]) {
  const ingress = await startIngress(TOKEN);
  const env = { NGROK_AUTHTOKEN: TOKEN, NGROK_CONNECT_CAS: ingress.authority };
  const args = [app, "--data-dir", folder(), "--tunnel", "--tunnel-server", ingress.address, ...flags];
  const server = await serve(args, { env });
  onTestFinished(() => server.stop().then(ingress.close));
  const link = () => server.url.replace(server.origin, ingress.url);
  const greet = async () => (await call(await connect(link()), "greet", { who: "Ada" })).text.trim();
  const readiness = async () => {
    const response = await fetch(`${server.origin}/readyz`);
    return `${response.status} ${(await response.json()).reason ?? ""}`.trim();
  };
  const logged = (pattern: RegExp) => eventually(() => pattern.test(server.log()), 40);
  /** Waits the 30 s that are promised for a call to pass, then sees that all else is as it was. */
  const expectBack = async () => {
    const since = Date.now();
    expect(await eventually(() => greet().catch(() => sleep(200)), 30)).toBe("hello Ada");
    console.info(`${task.name}: calls pass after ${((Date.now() - since) / 1000).toFixed(1)} s`);
    await logged(/the tunnel is back/);
    expect(await readiness()).toBe("200");
    await eventually(() => ingress.connections() === 1, 5);
    expect(server.log()).not.toContain(TOKEN);
  };
  expect(server.log()).toContain(`Paste into ChatGPT: ${link()}`);
  expect([await greet(), await readiness()]).toEqual(["hello Ada", "200"]);
  return { ingress, server, link, readiness, logged, expectBack };
}

// They spend their time waiting.
describe.concurrent("ngrok's library", () => {
  // Left alone, the library would try at 0, 0.05 and 2.55 s, and next at 127 s.
  test.for([65, 5])("an outage of %i s", async (seconds, context) => {
    const { ingress, server, readiness, logged, expectBack } = await publish(context);
    ingress.stop();
    await Promise.all([sleep(seconds * 1000), logged(/the tunnel is down: the connection to ngrok broke/)]);
    expect(await readiness()).toMatch(/^503 The tunnel has been down for \d+ s\.$/);
    await ingress.restore();
    await expectBack();
    const reminders = server.log().match(/still down.*Check the network/g) ?? [];
    expect(seconds > 60 ? [1, 2] : [0, 1]).toContain(reminders.length);
  });

  test("a network that goes silent, for old connections and new", async (context) => {
    const { ingress, readiness, logged, expectBack } = await publish(context);
    ingress.silence();
    await logged(/the tunnel is down: ngrok has been silent/);
    expect(await readiness()).toMatch(/^503/);
    // The worst moment: a try has just begun, and will never be answered.
    await sleep(3000);
    await ingress.restore();
    await expectBack();
  });

  test("a token that is refused for a while", async (context) => {
    const { ingress, server, readiness, logged, expectBack } = await publish(context);
    ingress.token = "another";
    ingress.cut();
    await logged(/still down.*\[hidden\].*ERR_NGROK_107.*Check NGROK_AUTHTOKEN/);
    expect(await readiness()).toMatch(/^503 The tunnel has been down for \d+ s, .* ERR_NGROK_107\.$/);
    expect(server.log()).not.toContain("is back");
    ingress.token = TOKEN;
    await expectBack();
  });

  test("one broken connection, after which the session resumes and lasts", async (context) => {
    const { ingress, server, expectBack } = await publish(context);
    ingress.cut();
    await expectBack();
    await sleep(25_000);
    expect(ingress.sessions).toEqual(["new", "resumed"]);
    expect(server.log().match(/tunnel is down/g)).toHaveLength(1);
  });

  test("an endpoint that ngrok ends, and then gives another URL", async (context) => {
    const { ingress, server, expectBack } = await publish(context);
    const before = ingress.url;
    ingress.url = before.replace("127.0.0.1", "localhost");
    ingress.stopEndpoint();
    await eventually(() => server.log().includes(`changed from ${before} to ${ingress.url}`));
    await expectBack();
  });

  test("stopping while a try hangs leaves nothing behind", async (context) => {
    const { ingress, server, logged } = await publish(context, "--tunnel-timeout", "3600");
    ingress.silence();
    ingress.cut();
    await logged(/tunnel is down/);
    await sleep(12_000);
    expect(ingress.connections()).toBe(1);
    await server.stop();
    expect(await server.exited).toBe(0);
    await eventually(() => ingress.connections() === 0, 5);
  });

  test("a call under way is answered when the server stops", async (context) => {
    const { ingress, server, link } = await publish(context);
    const answer = call(await connect(link()), "slow");
    await sleep(500);
    await server.stop();
    expect((await answer).text.trim()).toBe("done");
    await eventually(() => ingress.connections() === 0, 5);
    expect(server.log()).not.toContain("tunnel is down");
  });

  test("a server that is killed leaves no session", async (context) => {
    const { ingress, server } = await publish(context);
    await server.stop("SIGKILL");
    await eventually(() => ingress.connections() === 0, 5);
  });
});
