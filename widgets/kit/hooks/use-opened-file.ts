import { useCallback, useEffect, useMemo, useState } from "react";
import { type FileVersion, readFile, type SaveOutcome, writeFile } from "../host/opened-file.js";
import { failure, fieldsOf } from "../host/result.js";
import { useHost, useHostState } from "./use-host.js";

export interface OpenedFile<Content = string> {
  readonly name: string;
  /** As last read or saved. Undefined until it has been read. */
  readonly content: Content | undefined;
  /** Why it could not be read. */
  readonly error: string | undefined;
  readonly writable: boolean;
  /** Never rejects. A file that changed since it was read gives `conflict`, and only `overwrite` replaces it. */
  save(content: Content, options?: { readonly overwrite?: boolean }): Promise<SaveOutcome>;
  /** Reads the file again. */
  reload(): Promise<void>;
}

/** The file that a file entry point opened the widget for, as text or as bytes. Undefined when there is none. */
export function useOpenedFile(as?: "text"): OpenedFile | undefined;
export function useOpenedFile(as: "bytes"): OpenedFile<Uint8Array> | undefined;
export function useOpenedFile(as: "text" | "bytes" = "text"): OpenedFile<string | Uint8Array> | undefined {
  const host = useHost();
  const { name, resourceUri: uri } = fieldsOf(fieldsOf(useHostState("input"))?.file) ?? {};
  const [state, setState] = useState<{ uri?: unknown; version?: FileVersion; error?: string }>({});
  // What is known of one file, with the saves under way. They take turns, as each needs the tag from the one before.
  const file = useMemo<{ uri: unknown; version?: FileVersion; turn: Promise<unknown> }>(
    () => ({ uri, turn: Promise.resolve() }),
    [uri],
  );

  const reload = useCallback(async (): Promise<void> => {
    if (typeof file.uri !== "string") return;
    const { uri } = file;
    file.turn = file.turn.then(async () => {
      try {
        file.version = await readFile(host.extensions(), uri, as);
        setState({ uri, version: file.version });
      } catch (error) {
        setState({ uri, version: file.version, error: failure(error).error });
      }
    });
    await file.turn;
  }, [host, file, as]);
  useEffect(() => void reload(), [reload]);

  return useMemo(() => {
    if (typeof name !== "string" || typeof uri !== "string") return undefined;
    const { version, error } = state.uri === uri ? state : {};
    const save: OpenedFile<string | Uint8Array>["save"] = (content, { overwrite } = {}) => {
      const saving = file.turn.then(async (): Promise<SaveOutcome> => {
        if (!file.version?.writable) return { outcome: "error", error: "The host does not allow saving this file." };
        const { etag, ...saved } = await writeFile(
          host.extensions(),
          uri,
          content,
          overwrite ? undefined : file.version.etag,
        );
        if (saved.outcome !== "saved") return saved;
        file.version = { content, etag, writable: true };
        setState({ uri, version: file.version });
        return saved;
      });
      file.turn = saving;
      return saving;
    };
    return { name, content: version?.content, error, writable: version?.writable === true, save, reload };
  }, [host, name, uri, file, state, reload]);
}
