import { hashOf } from "../../../base/index.js";
import type { Store } from "../../../store/index.js";
import type { RunDatabase } from "../schema.js";
import type { FileVersion } from "./disk.js";

export interface StoredFile extends FileVersion {
  readonly runId: string;
}

/** The size of a row that stands for a removed file, so that other machines remove it too. */
export const REMOVED = -1;

const COLUMNS = ["run_id as runId", "path", "size", "modified_at as modifiedAt"] as const;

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

  async ofRun(runId: string): Promise<StoredFile[]> {
    const db = await this.#db();
    return db.selectFrom("run_files").select(COLUMNS).where("run_id", "=", runId).orderBy("path").execute();
  }

  /** The latest state of each of a user's files, by path, oldest first. */
  async ofUser(user: string): Promise<Map<string, StoredFile>> {
    const files = (await this.#db()).selectFrom("run_files").select(COLUMNS).where("user_id", "=", user);
    const rows = await files.orderBy("modified_at").orderBy("stored_at").execute();
    return new Map(rows.map((row) => [row.path, row]));
  }

  /** With `user`, only that user's file. */
  async find(id: string, user?: string): Promise<StoredFile | undefined> {
    const file = (await this.#db()).selectFrom("run_files").select(COLUMNS).where("id", "=", id).where("size", ">=", 0);
    return (user === undefined ? file : file.where("user_id", "=", user)).executeTakeFirst();
  }

  /** Changes whenever a file of the user's is stored. */
  async stamp(user: string): Promise<string> {
    const totals = (await this.#db())
      .selectFrom("run_files")
      .select(({ fn, cast }) => [fn.countAll().as("count"), cast(fn.sum("stored_at"), "text").as("sum")])
      .where("user_id", "=", user);
    return JSON.stringify(await totals.execute());
  }

  /** Nothing, if the file has changed since it was found. */
  async content(file: StoredFile, start = 0, length = file.size): Promise<Buffer | undefined> {
    if (length === 0) return Buffer.alloc(0);
    const row = await (await this.#db())
      .selectFrom("run_files")
      .select(({ fn, val }) => fn<Buffer>("substr", ["content", val(start + 1), val(length)]).as("part"))
      .where((eb) => eb.and({ id: idOf(file), modified_at: file.modifiedAt, size: file.size }))
      .executeTakeFirst();
    return row?.part;
  }

  /** Without `content`, the file is marked as removed. */
  async put(user: string, file: StoredFile, content?: Buffer): Promise<void> {
    const state = { size: content?.length ?? REMOVED, modified_at: file.modifiedAt, stored_at: Date.now() };
    await (await this.#db())
      .insertInto("run_files")
      .values({ id: idOf(file), run_id: file.runId, path: file.path, user_id: user, ...state, content })
      .onConflict((conflict) =>
        conflict.column("id").doUpdateSet(({ ref }) => ({ ...state, content: ref("excluded.content") })),
      )
      .execute();
  }

  async note(runId: string): Promise<string | undefined> {
    const notes = (await this.#db()).selectFrom("run_file_notes").select("note");
    return (await notes.where("run_id", "=", runId).executeTakeFirst())?.note;
  }

  async setNote(runId: string, note: string): Promise<void> {
    const insert = (await this.#db()).insertInto("run_file_notes").values({ run_id: runId, note });
    await insert.onConflict((conflict) => conflict.column("run_id").doUpdateSet({ note })).execute();
  }

  /** Drops what belongs to runs that have expired. */
  async sweep(): Promise<void> {
    const db = await this.#db();
    for (const table of ["run_files", "run_file_notes"] as const) {
      await db
        .deleteFrom(table)
        .where(({ not, exists, selectFrom }) =>
          not(exists(selectFrom("runs").select("runs.id").whereRef("runs.id", "=", "run_id"))),
        )
        .execute();
    }
  }

  #db(): Promise<RunDatabase> {
    return this.#store.database();
  }
}
