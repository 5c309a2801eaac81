import type { RawBuilder } from "kysely";
import type { Query } from "../../../store/index.js";
import type { KnowledgeDatabase } from "./schema.js";

/** A dataset's inverted index. Terms come from `termsOf`, so both engines see the same ones. */
export interface KeywordIndex {
  create(): Query[];
  drop(): Query;
  /** Must follow the insert of the chunks. */
  add(document: string, chunks: readonly (readonly [position: number, terms: readonly string[]])[]): Query;
  /** Must come before the document's chunks are deleted. */
  remove(document: string): Query;
  /** The chunks that hold `term`, counted no further than `most`. */
  count(term: string, most: number): Promise<number>;
  /** The ids of the best chunks that hold any, or all, of the terms. */
  best(terms: readonly string[], joiner: "any" | "all", limit: number): Promise<number[]>;
}

/** `key` is hex digits of our own making. */
export function keywordIndex(db: KnowledgeDatabase, key: string): KeywordIndex {
  const { sql } = db;
  const ids = async (query: RawBuilder<{ id: number }>): Promise<number[]> =>
    (await query.execute(db)).rows.map(({ id }) => id);
  const count = async (from: RawBuilder<unknown>, most: number): Promise<number> =>
    (await ids(sql`SELECT COUNT(*) AS id FROM (SELECT 1 FROM ${from} LIMIT ${most}) AS found`))[0] ?? 0;
  const chunksOf = (document: string): Query => db.selectFrom("chunks").select("id").where("document", "=", document);
  if (db.dialect === "sqlite") {
    // A table for each dataset, so that what counts as a rare word depends on that dataset alone.
    const table = sql.id(`terms_${key}`);
    const matching = (query: string): RawBuilder<unknown> => sql`${table} WHERE ${table} MATCH ${query}`;
    return {
      create: () => [
        sql`CREATE VIRTUAL TABLE ${table} USING fts5(terms, tokenize = 'ascii', content = '', contentless_delete = 1)`,
      ],
      drop: () => sql`DROP TABLE IF EXISTS ${table}`,
      add(document, chunks) {
        const texts = JSON.stringify(
          Object.fromEntries(chunks.map(([position, terms]) => [position, terms.join(" ")])),
        );
        // CROSS JOIN fixes the order of the loops, so that the JSON is read once.
        return sql`INSERT INTO ${table} (rowid, terms) SELECT chunks.id, value FROM json_each(${texts}) CROSS JOIN chunks
          WHERE document = ${document} AND position = CAST(key AS INTEGER)`;
      },
      remove: (document) => sql`DELETE FROM ${table} WHERE rowid IN ${chunksOf(document)}`,
      count: (term, most) => count(matching(`"${term}"`), most),
      best(terms, joiner, limit) {
        const query = terms.map((term) => `"${term}"`).join(joiner === "any" ? " OR " : " AND ");
        return ids(sql`SELECT rowid AS id FROM ${matching(query)} ORDER BY bm25(${table}) LIMIT ${limit}`);
      },
    };
  }
  // Casts, not to_tsvector: its parser would cut our terms again, by the database's locale.
  const matching = (query: string): RawBuilder<unknown> =>
    sql`chunk_terms WHERE dataset = ${key} AND terms @@ CAST(${query} AS tsquery)`;
  return {
    create: () => [],
    drop: () => sql`DELETE FROM chunk_terms WHERE dataset = ${key}`,
    add(document, chunks) {
      const rows = chunks.map(([position, terms]) => {
        const id = sql`(SELECT id FROM chunks WHERE document = ${document} AND position = ${position})`;
        return sql`(${id}, ${key}, CAST(${terms.map((term, index) => `'${term}':${index + 1}`).join(" ")} AS tsvector))`;
      });
      return sql`INSERT INTO chunk_terms (id, dataset, terms) VALUES ${sql.join(rows)}`;
    },
    remove: (document) => sql`DELETE FROM chunk_terms WHERE id IN ${chunksOf(document)}`,
    count: (term, most) => count(matching(`'${term}'`), most),
    best(terms, joiner, limit) {
      const query = terms.map((term) => `'${term}'`).join(joiner === "any" ? " | " : " & ");
      const rank = sql`ts_rank(terms, CAST(${query} AS tsquery), 1)`;
      return ids(sql`SELECT id FROM ${matching(query)} ORDER BY ${rank} DESC LIMIT ${limit}`);
    },
  };
}
