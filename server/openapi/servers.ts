import { type JsonObject, listOf, objectOf } from "../base/index.js";
import { isUrl } from "./references.js";
import { own, textOf } from "./values.js";

/** The base URL from the first of `scopes` (operation, path, root) that declares servers: HTTPS first, then HTTP. */
export function serverOf(scopes: readonly JsonObject[], location: string): string | undefined {
  const download = isUrl(location) ? location : undefined;
  const declared = scopes.map((scope) => listOf(scope.servers)).find((servers) => servers.length > 0);
  const urls = (declared?.map(expanded) ?? swaggerServers(scopes, download))
    .filter((url) => URL.canParse(url, download))
    .map((url) => new URL(url, download).href);
  return urls.find((url) => url.startsWith("https:")) ?? urls.find((url) => url.startsWith("http:"));
}

function expanded(server: unknown): string {
  const { url, variables } = objectOf(server);
  return textOf(url).replace(/\{([^{}]+)\}/g, (placeholder, name: string) => {
    const variable = objectOf(own(objectOf(variables), name));
    const value = variable.default ?? listOf(variable.enum)[0];
    return value === undefined ? placeholder : textOf(value);
  });
}

/** Without `host`, as in any 3.x document, this is the host that the document came from. */
function swaggerServers(scopes: readonly JsonObject[], download: string | undefined): string[] {
  const root = objectOf(scopes.at(-1));
  const basePath = `/${textOf(root.basePath).replace(/^\/+/, "")}`;
  const host = textOf(root.host);
  if (!host) return [basePath];
  const schemes = scopes.map((scope) => listOf(scope.schemes)).find((list) => list.length > 0);
  return (schemes ?? [download?.split(":")[0] ?? "https"]).map((scheme) => `${textOf(scheme)}://${host}${basePath}`);
}
