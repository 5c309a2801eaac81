import { useMemo } from "react";
import { fieldsOf } from "../host/result.js";
import type { HostFile } from "../host/types.js";
import { useHost } from "./use-host.js";

/** None of these rejects. Where the host lacks or refuses one, it gives undefined or an empty list. */
export interface Files {
  upload(file: File): Promise<HostFile | undefined>;
  /** Lets the user pick from the files that the host already has. */
  select(): Promise<HostFile[]>;
  /** A temporary URL of a file's content. */
  downloadUrl(fileId: string): Promise<string | undefined>;
}

async function textIn(request: Promise<unknown> | undefined, key: string): Promise<string | undefined> {
  const value = fieldsOf(await request?.catch(() => undefined))?.[key];
  return typeof value === "string" ? value : undefined;
}

/** The files that ChatGPT keeps for the user. MCP Apps has none. */
export function useFiles(): Files {
  const host = useHost();
  return useMemo(
    () => ({
      async upload(file) {
        const fileId = await textIn(host.uploadFile?.(file), "fileId");
        return fileId ? { fileId, fileName: file.name, mimeType: file.type } : undefined;
      },
      async select() {
        const files = await host.selectFiles?.().catch(() => undefined);
        return Array.isArray(files) ? files : [];
      },
      downloadUrl: (fileId) => textIn(host.fileUrl?.(fileId), "downloadUrl"),
    }),
    [host],
  );
}
