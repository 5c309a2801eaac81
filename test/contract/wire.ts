import { post } from "../support/serve.js";

export const REVISIONS = ["2025-11-25", "2026-07-28"] as const;

/** One request of a revision over plain HTTP, since the official clients drop what they do not know. */
export async function rpc(url: string, revision: string, method: string, params = {}, headers = {}) {
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": revision,
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  const modern = revision >= "2026";
  const name = params.name ?? params.uri;
  const response = await post(
    url,
    { method, params: modern ? { ...params, _meta } : params },
    {
      "mcp-protocol-version": revision,
      ...(modern && { "mcp-method": method, ...(name && { "mcp-name": name }) }),
      ...headers,
    },
  );
  const text = await response.text();
  const last = [...text.matchAll(/^data: (.+)$/gm)].at(-1)?.[1] ?? text;
  return { status: response.status, type: response.headers.get("content-type")?.split(";")[0], ...JSON.parse(last) };
}
