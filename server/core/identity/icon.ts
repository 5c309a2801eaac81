import { readFile, stat } from "node:fs/promises";
import { codeOf, decodeCharset, displayPath, GptserveError, messageOf, wideEncodingOf } from "../../base/index.js";
import { isUrl } from "./given.js";
import type { Icon } from "./types.js";

/** The icon travels inside each page and each client's first reply. */
const MAX_ICON_KB = 128;
const BITMAPS = ["image/png", "image/jpeg", "image/webp", "image/gif", "image/x-icon"];
const SAVE_AS_PNG = "Save it as a plain SVG, or as a PNG.";

/** The picture as a data: URI, which needs no request that a tunnel's warning page or a CSP could stop. */
export async function loadIcon(path: string, key = "icon"): Promise<Icon> {
  if (isUrl(path)) {
    throw new GptserveError("invalid", `"${key}" is a URL`, {
      fix: "Save the picture with the app, and give its path.",
    });
  }
  const bytes = await readIcon(path, key);
  const mimeType = (await (await import("file-type")).fileTypeFromBuffer(bytes).catch(() => undefined))?.mime ?? "";
  if (BITMAPS.includes(mimeType)) return iconOf(bytes, mimeType);
  await checkSvg(decodeCharset(bytes, wideEncodingOf(bytes) ?? "utf-8"), path);
  return iconOf(bytes, "image/svg+xml");
}

function iconOf(bytes: Buffer, mimeType: string): Icon {
  return { src: `data:${mimeType};base64,${bytes.toString("base64")}`, mimeType };
}

function refusal(path: string, reason: string, fix: string): GptserveError {
  return new GptserveError("invalid", `the icon ${displayPath(path)} ${reason}`, { fix });
}

async function readIcon(path: string, key: string): Promise<Buffer> {
  const unreadable = (error: unknown): never => {
    throw codeOf(error) === "ENOENT"
      ? refusal(path, "does not exist", `Check "${key}": its path starts from the folder of the file that gives it.`)
      : refusal(path, `cannot be read: ${messageOf(error)}`, `Check "${key}".`);
  };
  const stats = await stat(path).catch(unreadable);
  if (!stats.isFile()) throw refusal(path, "is not a file", "Name a picture.");
  if (stats.size > MAX_ICON_KB * 1024) {
    const reason = `is ${Math.ceil(stats.size / 1024)} KB, over the limit of ${MAX_ICON_KB} KB`;
    throw refusal(path, reason, "Scale it down; 128 by 128 pixels is enough.");
  }
  return readFile(path).catch(unreadable);
}

/** Our pages would not run an SVG's script, but we cannot tell how a host shows it. */
async function checkSvg(text: string, path: string): Promise<void> {
  const { Parser } = await import("htmlparser2");
  const elements: { name: string; attributes: Record<string, string> }[] = [];
  const onopentag = (name: string, attributes: Record<string, string>): void =>
    void elements.push({ name: name.replace(/^.*:/, "").toLowerCase(), attributes });
  new Parser({ onopentag }, { xmlMode: true }).end(text);
  const [root] = elements;
  if (root?.name !== "svg" || !text.trimStart().startsWith("<")) {
    throw refusal(path, "is not a picture that hosts show", "Use a PNG, JPEG, WebP, GIF, ICO or SVG file.");
  }
  if (/<!ENTITY|<!ATTLIST|<\?xml-stylesheet/.test(text)) throw refusal(path, "holds XML declarations", SAVE_AS_PNG);
  if (!Object.values(root.attributes).includes("http://www.w3.org/2000/svg")) {
    throw refusal(path, "has no namespace, so browsers do not show it", 'Add xmlns="http://www.w3.org/2000/svg".');
  }
  for (const { name, attributes } of elements) {
    const entries = Object.entries(attributes).map(([key, value]) => [key, value.replace(/\s/g, "")] as const);
    const hasHandler = entries.some(([key, value]) => /^on/i.test(key) || /javascript:/i.test(value));
    if (hasHandler || ["script", "foreignobject", "iframe", "embed", "object"].includes(name)) {
      throw refusal(path, `holds a script or a page, in <${name}>`, SAVE_AS_PNG);
    }
    if (name !== "a" && entries.some(([key, value]) => /(^|:)href$/.test(key) && !/^(#|data:image\/)/.test(value))) {
      throw refusal(path, `refers to another file, in <${name}>, which browsers do not load`, SAVE_AS_PNG);
    }
  }
}
