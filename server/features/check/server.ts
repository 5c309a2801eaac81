import {
  formatBytes,
  GptserveError,
  isLoopback,
  type JsonObject,
  type Limits,
  listOf,
  messageOf,
  objectOf,
  scrubber,
  shorten,
} from "../../base/index.js";
import { checkDefinition } from "./definitions.js";
import { error, type Finding, warning } from "./finding.js";
import { checkOauth } from "./oauth.js";
import { type Answer, CLIENT, LEGACY, MODERN, Probe } from "./probe.js";

/** Tests a running server as ChatGPT would connect to it. No tool is called. */
export async function checkServer(address: string, token: string | undefined, limits: Limits): Promise<Finding[]> {
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new GptserveError("invalid", "--url must be an http or https URL", { fix: "Paste the whole MCP endpoint." });
  }
  const url = new URL(address);
  const parts = url.pathname.split("/").filter((part, index, all) => part.length >= 16 || all[index - 1] === "mcp");
  const scrub = scrubber([token ?? "", url.password, ...url.searchParams.values(), ...parts]);
  const findings: Finding[] = [];
  try {
    for await (const finding of connect(new Probe(url, limits, token))) findings.push(finding);
  } catch (cause) {
    findings.push(error("unreachable", messageOf(cause), "Check the URL, and that the server and its tunnel run."));
  }
  const at = { file: scrub(url.origin + url.pathname) };
  return findings.map((finding) => ({ ...finding, message: shorten(scrub(finding.message), 500), at }));
}

async function* connect(probe: Probe): AsyncGenerator<Finding> {
  if (probe.url.protocol !== "https:") {
    const make = isLoopback(probe.url.hostname) ? warning : error;
    yield make(
      "not-https",
      "ChatGPT needs a public https URL",
      "Serve with --tunnel, and check the URL that it prints.",
    );
  }
  const hello = { protocolVersion: LEGACY, capabilities: {}, clientInfo: CLIENT };
  let legacy = await new Probe(probe.url, probe.limits).send(LEGACY, "initialize", hello);
  const isProtected = legacy.status === 401;
  if (isProtected) {
    yield* checkOauth(probe, String(legacy.headers["www-authenticate"] ?? ""));
    const fix = "Put an access token in GPTSERVE_CHECK_TOKEN.";
    if (!probe.token) return yield warning("token-missing", "tools and widgets are behind sign-in, and unchecked", fix);
  }
  legacy = await probe.send(LEGACY, "initialize", hello);
  const modern = await probe.send(MODERN, "server/discover");
  if (!legacy.result && !modern.result) return yield refusal(legacy);
  const agreed = String(legacy.result?.protocolVersion);
  if (legacy.result) await probe.send(agreed, "notifications/initialized");
  let wantsOauth = false;
  for (const [version, { result, reason }] of [[agreed, legacy] as const, [MODERN, modern] as const]) {
    if (!result) {
      const opening = version === MODERN ? MODERN : "initialize";
      yield warning(
        "era-missing",
        `clients that use ${opening} are refused (${reason})`,
        "Serve both revisions of the protocol.",
      );
      continue;
    }
    const tools = yield* listTools(probe, version);
    yield* checkTools(probe, version, tools);
    wantsOauth ||= tools.some((tool) => listOf(tool.securitySchemes).some((one) => objectOf(one).type === "oauth2"));
  }
  if (wantsOauth && !isProtected) yield* checkOauth(probe);
}

function refusal({ status, reason }: Answer): Finding {
  if (status === 401) return error("token-refused", `the token was refused (${reason})`, "Get a new access token.");
  if (status === 403) return error("forbidden", reason, "For gptserve, start it with --public-url set to this origin.");
  const fix = "Use the whole URL that the server printed, with /mcp and any secret, and not one that redirects.";
  return error("not-mcp", `no MCP server answered (${reason})`, fix);
}

async function* listTools(probe: Probe, version: string): AsyncGenerator<Finding, JsonObject[]> {
  const tools: JsonObject[] = [];
  const cursors = new Set<unknown>();
  let cursor: unknown;
  do {
    cursors.add(cursor);
    const { result, reason } = await probe.send(version, "tools/list", { cursor });
    cursor = result?.nextCursor ?? undefined;
    if (!Array.isArray(result?.tools) || (cursor && cursors.has(cursor)) || cursors.size > 1000) {
      yield error("list-failed", `tools/list gave no whole list under ${version} (${reason})`, "See the server's log.");
      return tools;
    }
    tools.push(...result.tools.map(objectOf));
  } while (cursor);
  if (tools.length === 0) yield error("no-tools", "the server lists no tool", "Add one.");
  return tools;
}

async function* checkTools(probe: Probe, version: string, tools: readonly JsonObject[]): AsyncGenerator<Finding> {
  if (tools.length > probe.limits.maxAdvisedTools) {
    yield warning("too-many-tools", `${tools.length} tools are more than ChatGPT chooses well among`, "Serve fewer.");
  }
  const [names, uris] = [new Set<unknown>(), new Set<unknown>()];
  for (const tool of tools) {
    if (names.has(tool.name)) yield error("name-repeated", `two tools are named "${tool.name}"`, "Rename one.");
    names.add(tool.name);
    yield* checkDefinition(tool, probe.limits, true);
    const meta = objectOf(tool._meta);
    uris.add(objectOf(meta.ui).resourceUri).add(meta["openai/outputTemplate"]);
  }
  for (const uri of uris) if (typeof uri === "string") yield* checkWidget(probe, version, uri);
}

async function* checkWidget(probe: Probe, version: string, uri: string): AsyncGenerator<Finding> {
  const { result, reason } = await probe.send(version, "resources/read", { uri });
  const { text, blob, mimeType, _meta } = objectOf(listOf(result?.contents)[0]);
  const bytes = typeof text === "string" ? Buffer.byteLength(text) : Buffer.byteLength(String(blob ?? ""), "base64");
  if (bytes === 0) return yield error("widget-unreadable", `${uri} gave no page (${reason})`, "Serve that resource.");
  if (!/^text\/html(;\s*profile=mcp-app|\+skybridge)$/.test(String(mimeType))) {
    yield error("widget-mime-type", `${uri} has the type ${mimeType}`, "Use text/html;profile=mcp-app.");
  }
  if (!objectOf(objectOf(_meta).ui).csp && !objectOf(_meta)["openai/widgetCSP"]) {
    yield warning("csp-missing", `${uri} declares no CSP`, "Set _meta.ui.csp on its contents.");
  }
  if (bytes > probe.limits.maxWidgetBytes) {
    yield warning("widget-size", `${uri} is ${formatBytes(bytes)}`, "Load large files from a URL.");
  }
}
