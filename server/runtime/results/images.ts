import type { Media } from "../../loader/index.js";
import type { ToolResult } from "../types.js";

const DATA_URL = /^data:(image\/[\w.+-]+);base64,([A-Za-z0-9+/]+=*)$/;

/** GPTScript tools return pictures as data URLs on their last lines. This takes them out of the text. */
export function withImages(result: ToolResult): ToolResult {
  if (!result.text.includes("data:image/")) return result;
  const lines = result.text.trimEnd().split("\n");
  const media: Media[] = [];
  for (let match = DATA_URL.exec(lines.at(-1) ?? ""); match; match = DATA_URL.exec(lines.at(-1) ?? "")) {
    media.unshift({ mimeType: match[1] ?? "", data: match[2] ?? "" });
    lines.pop();
  }
  return media.length > 0 ? { ...result, text: lines.join("\n"), media: [...(result.media ?? []), ...media] } : result;
}

/** A result as a model takes it: words, and pictures as URLs. */
export function forModel(result: ToolResult): { text: string; images?: string[] } {
  const { text, media = [] } = withImages(result);
  const images = media.filter(({ mimeType }) => /^image\/(?:png|jpeg|gif|webp)$/.test(mimeType));
  return images.length > 0
    ? { text, images: images.map(({ mimeType, data }) => `data:${mimeType};base64,${data}`) }
    : { text };
}
