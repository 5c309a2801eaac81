import { generateKeyPairSync, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { get } from "node:https";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { expect, test } from "vitest";
import { condaPrograms } from "../../../scripts/outside-programs.js";
import { folder } from "../../support/files.js";
import { freePort } from "../../support/postgres.js";
import { call, connect, serve } from "../../support/serve.js";
import { allRows, answers, startProgram, succeed } from "./programs.js";

const bin = condaPrograms("kubernetes-server=1.34", "etcd");
const token = randomUUID();
const dir = folder({
  "tokens.csv": `${token},admin,1,system:masters\n`,
  "signing.pem": generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey.export({
    type: "pkcs1",
    format: "pem",
  }),
});
const etcd = `http://127.0.0.1:${await freePort()}`;
const origin = `https://127.0.0.1:${await freePort()}`;
const certificate = join(dir, "certs", "apiserver.crt");
const flags = (values) => Object.entries(values).map(([name, value]) => `--${name}=${value}`);

/** Asks the server itself, past gptserve. */
function direct(path: string) {
  return new Promise((resolve, reject) => {
    const options = { ca: readFileSync(certificate), headers: { authorization: `Bearer ${token}` } };
    get(origin + path, options, (reply) => resolve(json(reply))).on("error", reject);
  });
}

await startProgram(
  join(bin, "etcd"),
  flags({
    "listen-client-urls": etcd,
    "advertise-client-urls": etcd,
    "listen-peer-urls": `http://127.0.0.1:${await freePort()}`,
  }),
  answers(`${etcd}/health`),
  { cwd: dir },
);
await startProgram(
  join(bin, "kube-apiserver"),
  flags({
    "etcd-servers": etcd,
    "bind-address": "127.0.0.1",
    "advertise-address": "127.0.0.1",
    "endpoint-reconciler-type": "none",
    "secure-port": new URL(origin).port,
    "cert-dir": "certs",
    "token-auth-file": "tokens.csv",
    "authorization-mode": "RBAC",
    "service-account-key-file": "signing.pem",
    "service-account-signing-key-file": "signing.pem",
    "service-account-issuer": origin,
  }),
  async () =>
    (await direct("/api/v1/namespaces/default")).kind === "Namespace" && (await direct("/openapi/v2")).swagger,
  { cwd: dir },
);

/** Serves a document that the server gives only to those who hold the token. */
async function serveDocument(path: string, ...args: string[]) {
  const source = { source: origin + path, baseUrl: origin, headers: { Authorization: "Bearer ${CLUSTER_TOKEN}" } };
  const cwd = folder({ "gptserve.yaml": JSON.stringify({ sources: [source] }) });
  const server = await serve(args, { cwd, env: { CLUSTER_TOKEN: token, NODE_EXTRA_CA_CERTS: certificate } });
  return { server, client: await connect(server.url) };
}

const deployment = (name: string) => ({
  apiVersion: "apps/v1",
  kind: "Deployment",
  metadata: { name },
  spec: {
    selector: { matchLabels: { app: name } },
    template: { metadata: { labels: { app: name } }, spec: { containers: [{ name: "web", image: "web:1" }] } },
  },
});

test.each([
  ["OpenAPI 3", "/openapi/v3/apis/apps/v1", "three"],
  ["Swagger 2", "/openapi/v2", "two"],
])("a deployment is created, patched both ways and deleted, from the %s document", async (_, path, name) => {
  const { server, client } = await serveDocument(path, "--only", "*NamespacedDeployment");
  const stored = () => direct(`/apis/apps/v1/namespaces/default/deployments/${name}`);
  const where = { namespace: "default", name };

  const { tools } = await client.listTools();
  const create = JSON.stringify(tools.find((tool) => tool.name === "createAppsV1NamespacedDeployment").inputSchema);
  expect(create).toContain('"containers":');
  expect(create).toContain('"image":');
  const described = await call(client, "gptserve_describe_operation", {
    operation: "createAppsV1NamespacedDeployment",
    path: "requestBodyContent.spec.template.spec.containers.livenessProbe",
  });
  expect(described.text).toContain("httpGet");

  const body = deployment(name);
  await succeed(client, "createAppsV1NamespacedDeployment", { namespace: "default", requestBodyContent: body });
  expect((await stored()).spec.replicas).toBe(1);

  await succeed(client, "patchAppsV1NamespacedDeployment", { ...where, requestBodyContent: { spec: { replicas: 3 } } });
  const image = [{ op: "replace", path: "/spec/template/spec/containers/0/image", value: "web:2" }];
  await succeed(client, "patchAppsV1NamespacedDeployment", { ...where, requestBodyContent: image });
  expect((await stored()).spec).toMatchObject({
    replicas: 3,
    template: { spec: { containers: [{ image: "web:2" }] } },
  });

  // What was read can be sent back: the server's own nulls and read-only fields are no reason to refuse it.
  const { gptserve_reply: _reply, ...read } = await succeed(client, "readAppsV1NamespacedDeployment", where);
  read.spec.template.spec.containers[0].readinessProbe = { httpGet: { port: 8080 } };
  read.spec.strategy.rollingUpdate.maxSurge = 2;
  await succeed(client, "replaceAppsV1NamespacedDeployment", { ...where, requestBodyContent: read });
  expect((await stored()).spec.strategy.rollingUpdate.maxSurge).toBe(2);

  await succeed(client, "deleteAppsV1NamespacedDeployment", where);
  expect((await stored()).reason).toBe("NotFound");
  const gone = await call(client, "readAppsV1NamespacedDeployment", where);
  expect(gone).toMatchObject({ isError: true, text: expect.stringContaining("404") });
  expect(server.log()).not.toContain(token);
});

test("every row of a list that is both cut and paged by the server is read once", async () => {
  const { client } = await serveDocument("/openapi/v3/api/v1", "--only", "*NamespacedConfigMap");
  const names = Array.from({ length: 70 }, (_, index) => `settings-${String(index).padStart(2, "0")}`);
  for (const name of names) {
    const requestBodyContent = { metadata: { name, labels: { set: "many" } }, data: { text: "x".repeat(4000) } };
    await succeed(client, "createCoreV1NamespacedConfigMap", { namespace: "default", requestBodyContent });
  }

  const seen = [];
  const cut = [];
  const query = { namespace: "default", labelSelector: "set=many", limit: 50 };
  for (let cursor: string | undefined, isFirst = true; isFirst || cursor; isFirst = false) {
    const page = await succeed(client, "listCoreV1NamespacedConfigMap", { ...query, continue: cursor });
    cut.push("gptserve_more" in page);
    seen.push(...(await allRows(client, page, "items", ["metadata.name"])).map((row) => row.metadata.name));
    cursor = page.metadata.continue;
  }
  expect(cut).toEqual([true, false]);
  expect(seen).toEqual(names);
});

test("search mode finds, describes and scales a deployment among all of the cluster's operations", async () => {
  const { client } = await serveDocument("/openapi/v2", "--openapi-mode", "search");
  const found = await succeed(client, "gptserve_search_operations", { query: "create a deployment" });
  expect(found.results.map((result) => result.operation)).toContain("createAppsV1NamespacedDeployment");
  const write = (operation: string, args) =>
    succeed(client, "gptserve_write_operation", { operation, arguments: args });
  await write("createAppsV1NamespacedDeployment", { namespace: "default", requestBodyContent: deployment("found") });
  const scale = { namespace: "default", name: "found", requestBodyContent: { spec: { replicas: 5 } } };
  await write("patchAppsV1NamespacedDeploymentScale", scale);
  expect((await direct("/apis/apps/v1/namespaces/default/deployments/found")).spec.replicas).toBe(5);
});
