import {
  codeOf,
  GptserveError,
  type HttpReply,
  type HttpRequest,
  isObject,
  sendHttp,
  shorten,
  tryParseJson,
} from "../../base/index.js";
import { variableName } from "../../language/index.js";
import { displayName, type ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import { offerReplacement } from "../credentials/api.js";
import { variablesOf, visibleInput } from "../process/call-variables.js";
import type { Variables } from "../process/environment.js";
import { listedTool } from "../prompt/functions.js";
import { resultOfBytes } from "../results/bytes.js";
import type { ToolResult } from "../types.js";
import { daemonFor } from "./daemon.js";

const VARIABLE = /\$\{([\w.-]+)\}|\$([A-Za-z_]\w*)/g;
const DAEMON_URL = /^https?:\/\/([^/?#]+)\.daemon\.gptscript\.local(?::\d+)?(?=[/?#]|$)(.*)$/is;

/** `#!http…`: posts the input to a URL or to a daemon. */
export async function runHttp(call: Call, tool: ToolOf<"http">): Promise<ToolResult> {
  const { limits, policy } = call.services;
  const variables = variablesOf(call);
  const { input, args } = visibleInput(call);
  const chosen = new Set(Object.keys(args).map(variableName));
  const body = chosen.has("BODY") ? (variables.BODY ?? "") : input;
  const headers = {
    "content-type": isObject(tryParseJson(body)) ? "application/json" : "text/plain",
    "x-gptscript-tool-name": asHeader(tool.name),
  };
  const request = { method: "POST", headers, body };
  const [, daemon, path = ""] = DAEMON_URL.exec(tool.url) ?? [];
  let reply: HttpReply;
  if (daemon) reply = await postToDaemon(call, daemon, { ...request, url: expand(path, variables, chosen) }, variables);
  else {
    const authority = /^\w+:\/\/([^/?#]*)/.exec(tool.url)?.[1] ?? "";
    const callerChoosesHost = [...authority.matchAll(VARIABLE)].some(([, a, b]) =>
      chosen.has(variableName(a ?? b ?? "")),
    );
    const secretHeaders = { "x-gptscript-env": variableHeaders(variables, [], policy.trusted) };
    const options = {
      limits,
      signal: call.signal,
      publicOnly: callerChoosesHost && !policy.trusted && !policy.allowPrivateNetwork,
    };
    reply = await sendHttp({ ...request, secretHeaders, url: expand(tool.url, variables, chosen) }, options);
  }
  const result = await resultOfBytes(reply.body, reply.headers["content-type"]);
  if (reply.status > 299) {
    const refusal = `"${displayName(tool)}" answered HTTP ${reply.status}:\n${shorten(result.text, 8000)}`;
    if (reply.status === 401) await offerReplacement(call, daemon ? undefined : new URL(reply.url).origin, refusal);
    throw new GptserveError("failed", refusal);
  }
  const json =
    reply.headers["content-type"]?.includes("json") && result.text.startsWith('"') && tryParseJson(result.text);
  return typeof json === "string" ? { text: json } : result;
}

function expand(template: string, variables: Variables, chosen: ReadonlySet<string>): string {
  const url = template.replace(VARIABLE, (_, braced: string | undefined, bare: string) => {
    const name = braced ?? bare;
    const value = encodeURIComponent(
      (Object.hasOwn(variables, name) ? variables[name] : variables[variableName(name)]) ?? "",
    );
    // The owner's variable may hold a host and its port.
    return chosen.has(variableName(name)) ? value : value.replaceAll("%3A", ":");
  });
  const dotSegments = (text: string): number =>
    text
      .split("?")[0]
      ?.split("/")
      .filter((part) => /^\.\.?$/.test(part)).length ?? 0;
  if (dotSegments(url) > dotSegments(template))
    throw new GptserveError("invalid", 'a value in the URL\'s path cannot be "." or ".."');
  return url;
}

async function postToDaemon(call: Call, name: string, request: HttpRequest, variables: Variables): Promise<HttpReply> {
  const tool = listedTool(call.tool, name);
  if (tool.kind !== "daemon") {
    throw new GptserveError("invalid", `"${name}" is not a daemon`, {
      at: tool.at(),
      fix: 'Start its body with "#!sys.daemon".',
    });
  }
  const { limits } = call.services;
  const requested = variableHeaders(variables, tool.metadata.requestedEnvVars?.split(",") ?? [], true);
  for (let attempt = 1; ; attempt++) {
    const daemon = await daemonFor(call, tool);
    const secretHeaders = { "x-gptscript-daemon-token": daemon.token, "x-gptscript-env": requested };
    const url = daemon.origin + request.url.replace(/^\/?/, "/");
    try {
      return await sendHttp({ ...request, secretHeaders, url }, { limits, signal: call.signal });
    } catch (error) {
      // Refused means that it has just died and never saw the request, so sending it again is safe.
      if (attempt > 1 || codeOf((error as Error).cause) !== "ECONNREFUSED") throw error;
      daemon.close();
    }
  }
}

/** The variables that a daemon asked for or that the owner's settings name, each as NAME=VALUE. */
function variableHeaders(variables: Variables, requested: readonly string[], withWorkspace: boolean): string[] {
  const list = (text = ""): string[] => text.split(",").filter(Boolean);
  const names = [...requested, ...list(variables.GPTSCRIPT_HTTP_ENV)].map((name) => name.trim());
  const prefixes = [...list(variables.GPTSCRIPT_HTTP_ENV_PREFIX), ...(withWorkspace ? ["GPTSCRIPT_WORKSPACE_"] : [])];
  return Object.entries(variables)
    .filter(([name]) => names.includes(name) || prefixes.some((prefix) => name.startsWith(prefix)))
    .map(([name, value]) => asHeader(`${name}=${value}`));
}

/** Headers are bytes, and receivers read them as UTF-8. */
function asHeader(text: string): string {
  return Buffer.from(text).toString("latin1");
}
