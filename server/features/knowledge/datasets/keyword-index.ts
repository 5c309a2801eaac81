import type { Database, Statement } from "../../../store/index.js";

/** A dataset's inverted index. Terms come from `termsOf`, so both engines see the same ones. */
export interface KeywordIndex {
  create(): Statement[];
  drop(): Statement[];
  /** Must follow the insert of its chunk at once. */
  add(terms: readonly string[]): Statement;
  /** Must come before the document's chunks are deleted. */
  remove(document: string): Statement[];
  /** The chunks that hold `term`, counted no further than `most`. */
  count(term: string, most: number): Promise<number>;
  /** The ids of the best chunks that hold any, or all, of the terms. */
  best(terms: readonly string[], joiner: "any" | "all", limit: number): Promise<number[]>;
}

/** `key` is hex digits of our own making. */
export function keywordIndex(db: Database, key: string): KeywordIndex {
  const ids = async (...statement: Statement): Promise<number[]> =>
    (await db.query<{ id: number }>(...statement)).map(({ id }) => id);
  const count = async (from: string, ...values: (string | number)[]): Promise<number> =>
    (await ids(`SELECT COUNT(*) AS id FROM (SELECT 1 FROM ${from} LIMIT ?) AS found`, ...values))[0] ?? 0;
  if (db.dialect === "sqlite") {
    // A table for each dataset, so that what counts as a rare word depends on that dataset alone.
    const table = `terms_${key}`;
    const matching = `${table} WHERE ${table} MATCH ?`;
    return {
      create: () => [
        [`CREATE VIRTUAL TABLE ${table} USING fts5(terms, tokenize = 'ascii', content = '', contentless_delete = 1)`],
      ],
      drop: () => [[`DROP TABLE IF EXISTS ${table}`]],
      add: (terms) => [`INSERT INTO ${table} (rowid, terms) VALUES (last_insert_rowid(), ?)`, terms.join(" ")],
      remove: (document) => [
        [`DELETE FROM ${table} WHERE rowid IN (SELECT id FROM chunks WHERE document = ?)`, document],
      ],
      count: (term, most) => count(matching, `"${term}"`, most),
      best: (terms, joiner, limit) =>
        ids(
          `SELECT rowid AS id FROM ${matching} ORDER BY bm25(${table}) LIMIT ?`,
          terms.map((term) => `"${term}"`).join(joiner === "any" ? " OR " : " AND "),
          limit,
        ),
    };
  }
  // Casts, not to_tsvector: its parser would cut our terms again, by the database's locale.
  const matching = "chunk_terms WHERE dataset = ? AND terms @@ CAST(? AS tsquery)";
  const insert =
    "INSERT INTO chunk_terms (id, dataset, terms) VALUES (currval('chunks_id_seq'), ?, CAST(? AS tsvector))";
  return {
    create: () => [],
    drop: () => [["DELETE FROM chunk_terms WHERE dataset = ?", key]],
    add: (terms) => [insert, key, terms.map((term, index) => `'${term}':${index + 1}`).join(" ")],
    remove: (document) => [
      ["DELETE FROM chunk_terms WHERE id IN (SELECT id FROM chunks WHERE document = ?)", document],
    ],
    count: (term, most) => count(matching, key, `'${term}'`, most),
    best(terms, joiner, limit) {
      const query = terms.map((term) => `'${term}'`).join(joiner === "any" ? " | " : " & ");
      return ids(
        `SELECT id FROM ${matching} ORDER BY ts_rank(terms, CAST(? AS tsquery), 1) DESC LIMIT ?`,
        key,
        query,
        query,
        limit,
      );
    },
  };
}
