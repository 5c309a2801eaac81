import { randomBytes } from "node:crypto";
import { GptserveError, hashOf, type JsonObject, type Limits, overLimit } from "../../base/index.js";
import { type Access, mayUse } from "../../core/index.js";
import type { Caller } from "../../runtime/index.js";
import { type Database, type RecordTables, type Store, sweepRecords } from "../../store/index.js";

/** The kinds of record. A size is kept apart from its head, as each new reply reads all sizes. */
const [SIZE, HEAD, PIECE] = ["reply-size", "reply-head", "reply-piece"];
const MAX_REPLIES = 5000;
const MAX_CALLER_REPLIES = 500;
/** After this, a call answers without the store. */
const PATIENCE_MS = 10_000;
const ROWS_A_STATEMENT = 100;

/** The host's model, or a prompt tool's own, which may read tools that the host cannot call. */
export type Audience = "host" | "prompt";

export interface Reader {
  readonly caller: Caller;
  readonly audience: Audience;
  /** What the tool that made the reply asks of its callers. */
  readonly access: Access;
}

export type Head =
  | { readonly type: "file"; readonly mimeType: string }
  | {
      readonly type: "items";
      readonly count: number;
      /** What is repeated after the last item: the body's cursors as JSON, and the useful headers. */
      readonly cursors?: string;
      readonly headers?: JsonObject;
    };

/** Text that covers the offsets up to `last`. */
export interface Piece {
  readonly last: number;
  readonly text: string;
}

export const newReplyId = (): string => `res_${randomBytes(16).toString("base64url")}`;

const ownerKey = ({ id }: Caller): string => `${hashOf(id, 32)}/`;
const pieceKey = (key: string, offset: number): string => `${key}/${String(offset).padStart(16, "0")}`;

/** Replies that were too large to hand over, in the store that all replicas share. Each key starts with its caller. */
export class KeptReplies {
  readonly #store: Store;
  readonly #limits: Limits;

  constructor(store: Store, limits: Limits) {
    this.#store = store;
    this.#limits = limits;
  }

  async keep(id: string, { caller, audience, access }: Reader, head: Head, pieces: readonly Piece[]): Promise<void> {
    const size = pieces.reduce((sum, { text }) => sum + Buffer.byteLength(text), 0);
    for (const limit of ["maxCallerKeptBytes", "maxKeptBytes"] as const) {
      if (size > this.#limits[limit]) throw overLimit("the reply", limit, this.#limits);
    }
    const key = ownerKey(caller) + id;
    const expires_at = Math.round(Date.now() + this.#limits.keptReplyExpiry * 1000);
    const rows = [
      { kind: SIZE, key, value: String(size), expires_at },
      { kind: HEAD, key, value: JSON.stringify({ head, audience, access }), expires_at },
      ...pieces.map(({ last, text }) => ({ kind: PIECE, key: pieceKey(key, last), value: text, expires_at })),
    ];
    await this.#store.promptly(async () => {
      const db = await this.#store.database<RecordTables>();
      await sweepRecords(db);
      const groups = Array.from({ length: Math.ceil(rows.length / ROWS_A_STATEMENT) }, (_, index) =>
        rows.slice(index * ROWS_A_STATEMENT, (index + 1) * ROWS_A_STATEMENT),
      );
      await db.batch(groups.map((group) => db.insertInto("records").values(group)));
      // Afterwards, so that the last of several writers sees what all have added.
      await this.#dropOldest(db, key, ownerKey(caller));
    }, PATIENCE_MS);
  }

  /** Undefined for an id that is unknown, too old or another caller's. */
  async head(id: string, caller: Caller, audience: Audience): Promise<Head | undefined> {
    if (!/^res_[\w-]{22}$/.test(id)) return undefined;
    const heads = this.#store.records<{ head: Head; audience: Audience; access: Access }>(HEAD);
    const found = await this.#store.unlessSilent(() => heads.get(ownerKey(caller) + id));
    if (found?.audience !== audience) return undefined;
    if (mayUse(caller, found.access)) return found.head;
    throw new GptserveError("refused", "this reply needs the scopes of the tool that gave it", {
      fix: `Sign in with: ${found.access?.join(" ")}.`,
    });
  }

  /** The piece that holds `offset`, of a reply whose `head` the caller got. */
  async piece(id: string, caller: Caller, offset: number): Promise<string | undefined> {
    const key = ownerKey(caller) + id;
    const row = await (await this.#store.database<RecordTables>())
      .selectFrom("records")
      .select("value")
      .where("kind", "=", PIECE)
      .where("key", ">=", pieceKey(key, offset))
      .where("key", "<", `${key}0`)
      .orderBy("key")
      .limit(1)
      .executeTakeFirst();
    return row?.value;
  }

  /** The caller's own go first, so that one busy caller pushes out nobody else's. */
  async #dropOldest(db: Database<RecordTables>, newest: string, owner: string): Promise<void> {
    const sizes = db.selectFrom("records").select(["key", "value"]).where("kind", "=", SIZE);
    const all = await sizes.orderBy("expires_at", "desc").orderBy("key").execute();
    const beyond = (replies: typeof all, maxBytes: number, maxCount: number): string[] => {
      let bytes = 0;
      return replies.flatMap(({ key, value }, index) => {
        bytes += Number(value);
        return key !== newest && (bytes > maxBytes || index >= maxCount) ? key : [];
      });
    };
    const own = all.filter(({ key }) => key.startsWith(owner));
    const dropped = new Set(beyond(own, this.#limits.maxCallerKeptBytes, MAX_CALLER_REPLIES));
    const left = all.filter(({ key }) => !dropped.has(key));
    for (const key of [...dropped, ...beyond(left, this.#limits.maxKeptBytes, MAX_REPLIES)]) {
      await db
        .deleteFrom("records")
        .where("kind", "in", [SIZE, HEAD, PIECE])
        .where("key", ">=", key)
        .where("key", "<", `${key}0`)
        .execute();
    }
  }
}
