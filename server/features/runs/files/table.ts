import { hashOf } from "../../../base/index.js";
import type { Store } from "../../../store/index.js";
import type { FileVersion } from "./disk.js";

export interface StoredFile extends FileVersion {
  readonly runId: string;
}

/** The size of a row that stands for a removed file, so that other machines remove it too. */
export const REMOVED = -1;

const SELECT = `SELECT run_id AS "runId", path, size, modified_at AS "modifiedAt" FROM run_files`;

/** Names a file in URIs and URLs, which must not give away the id of its run. */
export function idOf({ runId, path }: StoredFile): string {
  return hashOf(`${runId}/${path}`, 24);
}

/** The stored copies of runs' files. */
export class FileTable {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  ofRun(runId: string): Promise<StoredFile[]> {
    return this.#query(`${SELECT} WHERE run_id = ? ORDER BY path`, runId);
  }

  /** The latest state of each of a user's files, by path, oldest first. */
  async ofUser(user: string): Promise<Map<string, StoredFile>> {
    const rows = await this.#query<StoredFile>(`${SELECT} WHERE user_id = ? ORDER BY modified_at, stored_at`, user);
    return new Map(rows.map((row) => [row.path, row]));
  }

  /** With `user`, only that user's file. */
  async find(id: string, user?: string): Promise<StoredFile | undefined> {
    const sql = `${SELECT} WHERE id = ? AND size >= 0 AND user_id = COALESCE(?, user_id)`;
    return (await this.#query<StoredFile>(sql, id, user ?? null))[0];
  }

  /** Changes whenever a file of the user's is stored. */
  async stamp(user: string): Promise<string> {
    const sql = "SELECT COUNT(*) AS count, CAST(SUM(stored_at) AS TEXT) AS sum FROM run_files WHERE user_id = ?";
    return JSON.stringify(await this.#query(sql, user));
  }

  /** Nothing, if the file has changed since it was found. */
  async content(file: StoredFile, start = 0, length = file.size): Promise<Buffer | undefined> {
    if (length === 0) return Buffer.alloc(0);
    const sql = `SELECT substr(content, ?, ?) AS part FROM run_files
      WHERE id = ? AND modified_at = ? AND size = ?`;
    const values = [start + 1, length, idOf(file), file.modifiedAt, file.size];
    const [row] = await this.#query<{ part: ArrayBuffer }>(sql, ...values);
    return row && Buffer.from(row.part);
  }

  /** Without `content`, the file is marked as removed. */
  async put(user: string, file: StoredFile, content?: Buffer): Promise<void> {
    const { runId, path, modifiedAt } = file;
    const sql = `INSERT INTO run_files (id, run_id, path, user_id, size, modified_at, stored_at, content)
      VALUES (?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE SET size = excluded.size,
      modified_at = excluded.modified_at, stored_at = excluded.stored_at, content = excluded.content`;
    const size = content?.length ?? REMOVED;
    await this.#query(sql, idOf(file), runId, path, user, size, modifiedAt, Date.now(), content ?? null);
  }

  async note(runId: string): Promise<string | undefined> {
    return (await this.#query<{ note: string }>("SELECT note FROM run_file_notes WHERE run_id = ?", runId))[0]?.note;
  }

  async setNote(runId: string, note: string): Promise<void> {
    const sql = `INSERT INTO run_file_notes (run_id, note) VALUES (?, ?)
      ON CONFLICT (run_id) DO UPDATE SET note = excluded.note`;
    await this.#query(sql, runId, note);
  }

  /** Drops what belongs to runs that have expired. */
  async sweep(): Promise<void> {
    for (const table of ["run_files", "run_file_notes"])
      await this.#query(`DELETE FROM ${table} WHERE NOT EXISTS (SELECT 1 FROM runs WHERE runs.id = ${table}.run_id)`);
  }

  async #query<Row>(sql: string, ...values: (string | number | Buffer | null)[]): Promise<Row[]> {
    return (await this.#store.database()).query<Row>(sql, ...values);
  }
}
