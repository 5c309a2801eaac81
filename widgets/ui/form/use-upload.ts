import { useFiles, useSupports } from "gptserve/widget";
import type { Fields } from "./values.js";

export type Upload = (file: File) => Promise<Fields | undefined>;

/** Hands a file to the host, and gives the argument that names it, or undefined if the host refuses. */
export function useUpload(): Upload | undefined {
  const files = useFiles();
  const supports = useSupports();
  if (!supports("upload")) return undefined;
  return async (file) => {
    const kept = await files.upload(file);
    const url = kept && (await files.downloadUrl(kept.fileId));
    return kept && url
      ? { download_url: url, file_id: kept.fileId, file_name: file.name, mime_type: file.type }
      : undefined;
  };
}
