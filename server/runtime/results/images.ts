import type { Media } from "../../loader/index.js";
import type { ToolResult } from "../types.js";

const DATA_URL = /^data:(image\/[\w.+-]+);base64,([A-Za-z0-9+/]+=*)$/;

/** GPTScript tools return pictures as data URLs on their last lines. This takes them out of the text. */
export function withImages(result: ToolResult): ToolResult {
  const media: Media[] = [];
  let text = result.text.trimEnd();
  // JSON is often one very long line, and its last character shows that it is no URL.
  while (/[\w+/=]/.test(text.slice(-1))) {
    const start = text.lastIndexOf("\n") + 1;
    const [, mimeType, data] = DATA_URL.exec(text.slice(start)) ?? [];
    if (!mimeType || !data) break;
    media.push({ mimeType, data });
    text = text.slice(0, Math.max(start - 1, 0));
  }
  return media.length > 0 ? { ...result, text, media: [...(result.media ?? []), ...media.reverse()] } : result;
}

/** A result as a model takes it: words, and pictures as URLs. */
export function forModel(result: ToolResult): { text: string; images?: string[] } {
  const { text, media = [] } = withImages(result);
  const images = media.filter(({ mimeType }) => /^image\/(?:png|jpeg|gif|webp)$/.test(mimeType));
  return images.length > 0
    ? { text, images: images.map(({ mimeType, data }) => `data:${mimeType};base64,${data}`) }
    : { text };
}
