import { expect, onTestFinished, test } from "vitest";
import { type CliOptions, cli } from "../../support/cli.js";
import { folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { serve } from "../../support/serve.js";

async function check(args: string[], options?: CliOptions) {
  const { code, stdout } = await cli(["check", "--json", ...args], options);
  const findings: { code: string }[] = JSON.parse(stdout).findings;
  return {
    code,
    stdout,
    findings,
    codes: findings
      .map((finding) => finding.code)
      .sort()
      .join(" "),
  };
}

test("faults in sources have a code and a place", async () => {
  const cwd = folder({
    "a.gpt": `Name: my tool\nMetadata: invoking: ${"x".repeat(65)}\n\n#!/usr/bin/env no-such-program\n`,
    "b.gpt": "Name: b\nTools: nowhere\n\nHello",
    "api.yaml": `openapi: 3.0.3\nservers: [{url: "http://127.0.0.1:1"}]\nsecurity: [{key: []}]
components: {securitySchemes: {key: {type: http, scheme: bearer}}}\npaths: {/a: {get: {summary: A}}}`,
    "widgets/w.tsx": `// fetch("https://a.test/")\nexport default () => <a href="https://b.test/">\n<img src="https://c.test/x" /></a>;`,
  });
  const { code, codes, findings } = await check([], { cwd });
  expect([code, codes]).toEqual([
    1,
    "annotations-missing credential-missing csp-host-missing description-missing interpreter-missing name-changed reference-unresolved status-too-long",
  ]);
  expect(findings).toContainEqual(expect.objectContaining({ file: "widgets/w.tsx", line: 3 }));
});

test.each([
  ["none", "not-https"],
  ["link", "not-https"],
  ["oauth", "not-https token-missing"],
])("our server with --auth %s passes", async (auth, expected) => {
  const cwd = folder({ "a.gpt": "Name: a\nDescription: A\nMetadata: widget: table\n\n#!sys.echo\n[]" });
  const { url } = await serve(["--auth", auth], { cwd });
  const { code, codes, stdout } = await check(["--url", url]);
  expect([code, codes]).toEqual([0, expected]);
  expect(stdout).not.toMatch(/\/mcp\/[\w-]/);
});

test("a faulty server's faults are found, and the token stays hidden", async () => {
  const api = await mockApi(({ url, headers, text }, response) => {
    const send = (value: object, status?: number) => sendJson(response, value, status);
    if (url === "/guarded") return send({}, 403);
    if (url.includes("protected-resource")) return send({ resource: "other", authorization_servers: [api.url] });
    if (url.includes("well-known")) return send({ issuer: `${api.url}/` });
    if (!headers.authorization) return send({}, 401);
    const results: Record<string, object> = {
      initialize: { protocolVersion: "2025-06-18" },
      "tools/list": {
        tools: [
          {
            name: headers.authorization,
            inputSchema: { type: "object", properties: { a: { type: "array" } } },
            _meta: { ui: { resourceUri: "ui://a" } },
          },
        ],
      },
      "resources/read": { contents: [{ text: "<p>", mimeType: "text/html" }] },
    };
    send({ result: results[JSON.parse(text).method] });
  });
  onTestFinished(async () => void (await api.close()));
  const { codes, stdout } = await check(["--url", `${api.url}/mcp`], { env: { GPTSERVE_CHECK_TOKEN: "t0ps3cret" } });
  expect(codes).toBe(
    "annotations-missing csp-missing description-missing era-missing name-invalid not-https oauth-challenge oauth-client oauth-issuer oauth-pkce oauth-resource oauth-server-metadata schema-refused widget-mime-type",
  );
  expect(stdout).not.toContain("t0ps3cret");
  expect(api.requests.map(({ text }) => text).join()).not.toContain("tools/call");
  expect((await check(["--url", `${api.url}/guarded`])).codes).toBe("forbidden not-https");
});
