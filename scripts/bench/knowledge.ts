// Ingest and retrieval on a made-up dataset in SQLite. Each size is ingested by a process of its own, to see its memory.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DEFAULT_LIMITS } from "../../server/base/index.js";
import { dot, toUnit } from "../../server/features/knowledge/datasets/codes.js";
import { Knowledge } from "../../server/features/knowledge/datasets/knowledge.js";
import type { Embedder } from "../../server/model/index.js";
import { Store } from "../../server/store/index.js";

const DIMENSIONS = 1536;
const CHUNKS_A_FILE = 100;
const WORDS_A_CHUNK = 150;
const QUERIES = 20;

function generator(seed: number): () => number {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return (((mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)) ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

const spell = (rank: number): string => `w${rank.toString(36)}x`;
/** Zipf's law over 50,000 words, as in real text. */
const words = (random: () => number, count: number): string =>
  Array.from({ length: count }, () => spell(Math.floor(50_000 ** random()))).join(" ");

/** Independent random directions: the hardest case for codes, as the nearest are barely nearer than the rest. */
function vectorOf(seed: number): Float32Array {
  const random = generator(seed);
  const vector = new Float32Array(DIMENSIONS);
  for (let index = 0; index < DIMENSIONS; index++) vector[index] = random() + random() + random() - 1.5;
  return toUnit(vector);
}

const embedder: Embedder = {
  model: "random",
  embed: async (texts) => texts.map((text) => vectorOf(Number(/n(\d+)/.exec(text)?.[1]))),
};

async function ingest(dir: string): Promise<void> {
  const store = new Store({ dataDir: dir });
  const started = performance.now();
  const results = await new Knowledge({ store, limits: DEFAULT_LIMITS, embedder }).ingest("bench", [
    join(dir, "files"),
  ]);
  const chunks = results.reduce((sum, result) => sum + (result.chunks ?? 0), 0);
  const seconds = Number(((performance.now() - started) / 1000).toFixed(1));
  console.log(JSON.stringify({ chunks, seconds, "peak MB": Math.round(process.resourceUsage().maxRSS / 1024) }));
  await store.close();
}

function makeAndIngest(dir: string, size: number): unknown {
  const random = generator(size);
  mkdirSync(join(dir, "files"), { recursive: true });
  for (let first = 0; first < size; first += CHUNKS_A_FILE) {
    const sections = Array.from(
      { length: CHUNKS_A_FILE },
      (_, n) => `# n${first + n}\n${words(random, WORDS_A_CHUNK)}\n`,
    );
    writeFileSync(join(dir, "files", `${first}.md`), sections.join(""));
  }
  return JSON.parse(
    execFileSync(process.execPath, [...process.execArgv, process.argv[1] ?? "", "ingest", dir], { encoding: "utf8" }),
  );
}

async function timed(knowledge: Knowledge, queries: readonly string[]): Promise<Record<string, number>> {
  const times: number[] = [];
  for (const query of queries) {
    const started = performance.now();
    if ((await knowledge.retrieve(["bench"], query)).length !== 10) throw new Error(`too few passages for ${query}`);
    times.push(Math.round(performance.now() - started));
  }
  const [first = 0, ...rest] = times;
  rest.sort((a, b) => a - b);
  return { "first, ms": first, "median, ms": rest[rest.length >> 1] ?? 0, "slowest, ms": rest.at(-1) ?? 0 };
}

/** The share of the exact top ten that is returned, for queries that share no word with any chunk. */
async function recall(knowledge: Knowledge, size: number): Promise<number> {
  const queries = Array.from({ length: QUERIES }, (_, n) => ({
    seed: size + n,
    vector: vectorOf(size + n),
    scores: new Float32Array(size),
  }));
  for (let chunk = 0; chunk < size; chunk++) {
    const vector = vectorOf(chunk);
    for (const query of queries) query.scores[chunk] = dot(vector, query.vector);
  }
  let kept = 0;
  for (const { seed, scores } of queries) {
    const tenth = scores.toSorted().at(-10) ?? 0;
    const passages = await knowledge.retrieve(["bench"], `n${seed}`);
    kept += passages.filter(({ metadata }) => (scores[Number(metadata.heading?.slice(1))] ?? 0) >= tenth).length;
  }
  return kept / (10 * QUERIES);
}

async function main(size: number): Promise<void> {
  const root = mkdtempSync(join(tmpdir(), "gptserve-bench-"));
  try {
    console.table([size / 10, size].map((chunks) => makeAndIngest(join(root, String(chunks)), chunks)));
    const store = new Store({ dataDir: join(root, String(size)) });
    const [plain, fused] = [undefined, embedder].map(
      (used) => new Knowledge({ store, limits: DEFAULT_LIMITS, embedder: used }),
    ) as [Knowledge, Knowledge];
    const random = generator(1);
    const queries = Array.from({ length: QUERIES + 1 }, (_, n) => `${words(random, 6)} n${size + n}`);
    const commonest = queries.slice(0, 4).map((_, n) => spell(n + 1));
    console.table({
      keywords: await timed(plain, queries),
      fused: await timed(fused, queries),
      "one of the commonest words": await timed(plain, commonest),
    });
    console.log(`Kept of the exact top 10: ${Math.round(100 * (await recall(fused, size)))}%`);
    await store.close();
  } finally {
    rmSync(root, { recursive: true, force: true });
  }
}

await (process.argv[2] === "ingest" ? ingest(process.argv[3] ?? "") : main(Number(process.argv[2] ?? 100_000)));
