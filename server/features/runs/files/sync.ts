import { type LimitName, type Limits, type Logger, messageOf, overLimit, shorten } from "../../../base/index.js";
import type { Caller } from "../../../runtime/index.js";
import type { Store } from "../../../store/index.js";
import type { RunHooks, RunRef } from "../types.js";
import { type FileVersion, putBack, readScanned, scan, takeAway } from "./disk.js";
import { FileTable, REMOVED, type StoredFile } from "./table.js";

/** File times come from a coarser clock than ours. */
const CLOCK_SLACK_MS = 10;
const MAX_REMEMBERED_USERS = 1000;

export interface FileSyncParts {
  readonly store: Store;
  readonly limits: Limits;
  readonly log: Logger;
  /** Our own folders, which may lie inside a workspace. */
  readonly privateDirs: readonly string[];
}

/** Copies the files that runs make into the store, and back into the workspaces of other machines. */
export class FileSync implements RunHooks {
  readonly #parts: FileSyncParts;
  readonly #table: FileTable;
  readonly #turns = new Map<string, Promise<unknown>>();
  /** By user: what has been brought to this machine. */
  readonly #brought = new Map<string, { stamp: string; files: Map<string, StoredFile> }>();
  #isFailing = false;

  constructor(parts: FileSyncParts) {
    this.#parts = parts;
    this.#table = new FileTable(parts.store);
  }

  async beforeRun({ id, caller }: RunRef): Promise<void> {
    await this.#inTurn(caller.id, async () => {
      for (const file of await this.#table.ofRun(id)) await this.#apply(caller, file);
    });
    if (this.#parts.store.isShared) await this.#bring(caller, await this.#table.stamp(caller.id));
  }

  afterStep(run: RunRef): Promise<void> {
    return this.#inTurn(run.id, () => this.#save(run));
  }

  onSweep(): Promise<void> {
    return this.#table.sweep();
  }

  /** Brings in what runs made on other machines. A call may need no file, so a silent store does not hold it up. */
  async beforeCall(caller: Caller): Promise<void> {
    const { store, log } = this.#parts;
    try {
      await this.#bring(caller, await store.unlessSilent(() => this.#table.stamp(caller.id)));
      this.#isFailing = false;
    } catch (error) {
      if (!this.#isFailing) log.warn(`workspaces cannot be brought up to date: ${messageOf(error)}`);
      this.#isFailing = true;
    }
  }

  async #bring(caller: Caller, stamp: string): Promise<void> {
    if (this.#brought.get(caller.id)?.stamp === stamp) return;
    await this.#inTurn(caller.id, async () => {
      const before = this.#brought.get(caller.id);
      if (before?.stamp === stamp) return;
      const files = await this.#table.ofUser(caller.id);
      for (const file of files.values())
        if (!isSame(file, before?.files.get(file.path))) await this.#apply(caller, file);
      if (!before && this.#brought.size >= MAX_REMEMBERED_USERS)
        this.#brought.delete(this.#brought.keys().next().value as string);
      this.#brought.set(caller.id, { stamp, files });
    });
  }

  #apply({ workspace }: Caller, file: StoredFile): Promise<void> {
    if (file.size === REMOVED) return takeAway(workspace, file);
    return putBack(workspace, file, () => this.#table.content(file));
  }

  async #save({ id: runId, caller, createdAt }: RunRef): Promise<void> {
    const { limits, privateDirs } = this.#parts;
    const since = createdAt - CLOCK_SLACK_MS;
    const { files, isWhole } = await scan(caller.workspace, limits.maxWorkspaceEntries, privateDirs);
    const stored = (await this.#table.ofRun(runId)).filter(({ size }) => size !== REMOVED);
    const kept = new Map(stored.map((file) => [file.path, file]));
    const present = new Set(files.map(({ path }) => path));
    for (const file of isWhole ? stored.filter(({ path }) => !present.has(path)) : []) {
      await this.#table.put(caller.id, { ...file, modifiedAt: file.modifiedAt + 1 });
      kept.delete(file.path);
    }
    let bytes = [...kept.values()].reduce((sum, { size }) => sum + size, 0);
    let note = isWhole ? undefined : overLimit("The workspace", "maxWorkspaceEntries", limits).message;
    const brought = this.#brought.get(caller.id)?.files;
    for (const file of files) {
      const { path, size, modifiedAt, touchedAt } = file;
      const earlier = kept.get(path);
      // An older file that we have only just copied here is not this run's work.
      const isOld = touchedAt < since || (modifiedAt < since && isSame(file, brought?.get(path)));
      if (isOld || isSame(file, earlier)) continue;
      const total = bytes + size - (earlier?.size ?? 0);
      const passed = passedLimit(limits, size, total, kept.size + (earlier ? 0 : 1));
      if (passed) note ??= overLimit(JSON.stringify(shorten(path, 200)), passed, limits).message;
      const content = passed ? undefined : await readScanned(caller.workspace, file);
      if (!content) continue;
      const copy = { runId, path, size, modifiedAt };
      await this.#table.put(caller.id, copy, content);
      kept.set(path, copy);
      bytes = total;
    }
    if (note) await this.#table.setNote(runId, `Some files stayed only in the workspace. ${note}`);
  }

  /** Steps end side by side, and an older copy must not land on a newer one. */
  async #inTurn(key: string, work: () => Promise<void>): Promise<void> {
    const turn = (this.#turns.get(key) ?? Promise.resolve()).then(work, work);
    this.#turns.set(key, turn);
    try {
      await turn;
    } finally {
      if (this.#turns.get(key) === turn) this.#turns.delete(key);
    }
  }
}

function isSame(file: FileVersion, other: FileVersion | undefined): boolean {
  return file.size === other?.size && file.modifiedAt === other.modifiedAt;
}

function passedLimit(limits: Limits, size: number, total: number, count: number): LimitName | undefined {
  if (size > limits.maxRunFileBytes) return "maxRunFileBytes";
  if (total > limits.maxRunBytes) return "maxRunBytes";
  return count > limits.maxRunFiles ? "maxRunFiles" : undefined;
}
