import { publicUrl } from "gptserve/widget";

/** The address, if the value is a whole http(s) URL. */
export function linkUrl(value: unknown): string | undefined {
  if (typeof value !== "string" || !/^https?:\/\/\S+$/i.test(value)) return undefined;
  try {
    return new URL(value).href;
  } catch {
    return undefined;
  }
}

function admits(source: string, url: URL): boolean {
  const [scheme, domain] = source.split("//*.");
  return domain ? url.protocol === scheme && url.host.endsWith(`.${domain}`) : source === url.origin;
}

/** Where to load a picture, video or tile from. Undefined if the page's CSP would block it, so that it is never asked for. */
export function allowedUrl(value: string | undefined): string | undefined {
  if (!value) return undefined;
  if (/^data:(image|video)\//i.test(value)) return value;
  const isRelative = !/^\s*([a-z][\w+.-]*:|\/\/)/i.test(value);
  const address = linkUrl(isRelative ? encodeSpaces(publicUrl(value)) : encodeSpaces(value));
  if (!address) return undefined;
  const sources = document.querySelector<HTMLMetaElement>('meta[name="gptserve-allowed"]')?.content.split(/\s+/) ?? [];
  const url = new URL(address);
  return sources.some((source) => admits(source.replace(/\/$/, ""), url)) ? address : undefined;
}

function encodeSpaces(url: string): string {
  return url.replaceAll(" ", "%20");
}
