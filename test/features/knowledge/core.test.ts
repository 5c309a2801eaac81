import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../server/base/index.js";
import { chunkSections } from "../../../server/features/knowledge/datasets/chunks.js";
import { Knowledge } from "../../../server/features/knowledge/datasets/knowledge.js";
import { matchRanges } from "../../../server/features/knowledge/datasets/terms.js";
import { createEmbedder } from "../../../server/model/index.js";
import { Store } from "../../../server/store/index.js";
import { cli, eventually, startCli } from "../../support/cli.js";
import { corpusDir, folder } from "../../support/files.js";
import { mockApi, sendJson } from "../../support/mock-api.js";
import { sharedPostgres } from "../../support/postgres.js";

const limits = { ...DEFAULT_LIMITS, maxModelAttempts: 2 };
const TOPICS = [/\b(car|automobile)\b/, /\b(dog|hound)\b/, /\b(rain|downpour)\b/];
let trouble: (text: string) => "down" | "hang" | undefined = () => undefined;
const service = await mockApi(({ text }, response) => {
  if (trouble(text)) return trouble(text) === "down" && sendJson(response, { error: { message: "down" } }, 503);
  const data = JSON.parse(text).input.map((input: string, index: number) => ({
    index,
    embedding: [...TOPICS.map((topic) => Number(topic.test(input))), 0.01],
  }));
  sendJson(response, { data: data.reverse() });
});
afterAll(service.close);
const embedded = () => service.requests.flatMap(({ text }) => JSON.parse(text).input);
const embeddingEnv = (model: string) => ({ OPENAI_BASE_URL: service.url, OPENAI_EMBEDDING_MODEL: model });
const statuses = (results) => Object.fromEntries(results.map(({ source, status }) => [basename(source), status]));

describe.each(["SQLite", "PostgreSQL"])("on %s", (engine) => {
  let store: Store;
  const open = (model?: string) =>
    new Knowledge({ store, limits, embedder: model ? createEmbedder(embeddingEnv(model), limits) : undefined });
  const top = async (knowledge: Knowledge, dataset: string, query: string) =>
    (await knowledge.retrieve([dataset], query))[0]?.metadata.filename;
  beforeAll(async () => {
    store = new Store({
      dataDir: folder(),
      databaseUrl: engine === "SQLite" ? undefined : (await sharedPostgres()).url,
    });
    return () => store.close();
  });

  test("accents, CJK, numbers and code names are found, and operators are text", async () => {
    const files = {
      "a.txt": "Le café de Straße",
      "b.txt": "東京の天気は晴れです",
      "c.txt": "Sales were 1,250 units, up 3.5%",
      "d.js": "function parseDate() {}",
      "e.txt": "35 near misses",
    };
    const knowledge = open();
    await knowledge.ingest("words", [folder(files)]);
    const queries = {
      CAFE: "a.txt",
      strasse: "a.txt",
      天気: "b.txt",
      "1250": "c.txt",
      "3.5": "c.txt",
      "parsing dates": "d.js",
      'NEAR("miss" -x* OR \'; & ! \\ ^': "e.txt",
      '"': undefined,
    };
    for (const [query, file] of Object.entries(queries)) expect(await top(knowledge, "words", query), query).toBe(file);
  });

  test("meaning is found, and a second ingest embeds only what changed and drops what went", async () => {
    const dir = folder({
      "a.md": "# One\nThe automobile is red\n# Two\nA hound barks",
      "b.txt": "A downpour began",
      "c.txt": "Soon gone",
      "d.txt": "",
    });
    const knowledge = open("small");
    expect(statuses(await knowledge.ingest("sync", [dir]))).toEqual({
      "a.md": "added",
      "b.txt": "added",
      "c.txt": "added",
      "d.txt": "failed",
    });
    expect((await knowledge.retrieve(["sync"], "car"))[0]).toMatchObject({
      content: expect.stringContaining("automobile"),
      metadata: { heading: "One" },
    });
    const before = embedded().length;
    await knowledge.ingest("sync", [dir]);
    expect(embedded()).toHaveLength(before);
    writeFileSync(join(dir, "a.md"), "# One\nThe automobile is red\n# Two\nA cat sleeps");
    rmSync(join(dir, "c.txt"));
    expect(statuses(await knowledge.ingest("sync", [dir]))).toMatchObject({
      "a.md": "updated",
      "b.txt": "unchanged",
      "c.txt": "removed",
    });
    expect(embedded().slice(before)).toEqual([expect.stringContaining("cat")]);
    expect(await open().retrieve(["sync"], "hound gone")).toEqual([]);
  });

  test("a dataset gains vectors later, and never mixes models", async () => {
    const dir = folder({ "a.txt": "A downpour began", "b.txt": "A hound barks" });
    await open().ingest("later", [dir]);
    expect(await top(open("small"), "later", "rain")).toBeUndefined();
    await open("small").ingest("later", [dir]);
    expect(await top(open("small"), "later", "rain")).toBe("a.txt");
    await expect(open("large").ingest("later", [dir])).rejects.toThrow("--reembed");
    await expect(top(open("large"), "later", "rain")).rejects.toThrow("cannot be mixed");
    await open("large").ingest("later", [dir], { reembed: true });
    expect(await top(open("large"), "later", "dog")).toBe("b.txt");
  });

  test("an outage leaves a file absent, and running again completes it", async () => {
    const dir = folder({ "a.txt": "A downpour began", "b.txt": "A hound barks" });
    trouble = (text) => (text.includes("hound") ? "down" : undefined);
    expect(statuses(await open("small").ingest("outage", [dir]))).toEqual({ "a.txt": "added", "b.txt": "failed" });
    expect((await open().getDataset("outage")).files).toHaveLength(1);
    trouble = () => undefined;
    expect(statuses(await open("small").ingest("outage", [dir]))).toEqual({ "a.txt": "unchanged", "b.txt": "added" });
  });

  test("an export opens whole in another store, and a damaged one leaves nothing", async () => {
    const text = Array.from({ length: 300 }, (_, n) => `Sentence ${n} is about an automobile.`).join(" ");
    const file = join(folder(), "out.gz");
    const [{ id }] = await open("small").ingest("moved", [folder({ "a.txt": text })]);
    await open().exportTo(["moved"], file);
    const otherStore = new Store({ dataDir: folder() });
    const other = new Knowledge({ store: otherStore, limits, embedder: createEmbedder(embeddingEnv("small"), limits) });
    writeFileSync(`${file}.cut`, readFileSync(file).subarray(0, -30));
    await expect(other.importFrom(`${file}.cut`)).rejects.toThrow("not a whole export");
    expect(await other.listDatasets()).toEqual([]);
    expect(await other.importFrom(file)).toMatchObject([{ id: "moved", embeddingModel: "small", dimensions: 4 }]);
    expect(await top(other, "moved", "car")).toBe("a.txt");
    expect(String((await other.readFile("moved", id)).bytes)).toBe(text);
    expect((await other.readPassage("moved", `${id}-2`, 100_000)).content).toBe(text);
    await otherStore.close();
  });
});

test("kill -9 during an ingest leaves each file whole or absent, and the next one finishes", async () => {
  const long = (word: string) => Array.from({ length: 150 }, (_, n) => `# Part ${n}\n${word} ${n}`).join("\n");
  const args = [
    "knowledge",
    "ingest",
    "-d",
    "k",
    "--concurrency",
    "1",
    folder({ "a.md": long("first"), "b.md": long("second") }),
  ];
  const env = embeddingEnv("small");
  const chunks = async () =>
    JSON.parse((await cli(["knowledge", "get-dataset", "k"])).stdout).files.map((file) => file.chunks);
  trouble = (text) => (text.includes("second 100") ? "hang" : undefined);
  const { child, exited } = startCli(args, { env });
  await eventually(() => service.last()?.text.includes("second 100"), 100);
  child.kill("SIGKILL");
  await exited;
  expect(await chunks()).toEqual([150]);
  trouble = () => undefined;
  const before = embedded().length;
  expect((await cli(args, { env })).code).toBe(0);
  expect(await chunks()).toEqual([150, 150]);
  expect(embedded().length - before).toBe(150 - 64);
});

test("chunks are bounded, and put together they are the text", async () => {
  const text = fc.string({
    unit: fc.constantFrom("word ", "end. ", "\n", "語", "😀", "x".repeat(300), "<|endoftext|>"),
    maxLength: 400,
    size: "max",
  });
  const property = fc.asyncProperty(text, async (given) => {
    const chunks = await chunkSections([{ text: given }]);
    expect(
      chunks
        .map(({ content, overlap }) => content.slice(overlap))
        .join("")
        .replace(/\s/g, ""),
    ).toBe(given.replace(/\s/g, ""));
    for (const { content } of chunks) expect(content.length).toBeLessThanOrEqual(2000);
  });
  await fc.assert(property, { seed: 5, numRuns: 40 });
});

test("matches are marked as they are written", () => {
  const text = "The Cafés of 東京";
  expect(matchRanges(text, "the cafe 東京").map((range) => text.slice(...range))).toEqual(["Cafés", "東京"]);
});

test.skipIf(!corpusDir)(
  "real documents ingest, and five passages answer at least 20 of 22 questions",
  { timeout: 400_000 },
  async () => {
    const dir = join(corpusDir, "documents");
    const store = new Store({ dataDir: folder() });
    const knowledge = new Knowledge({ store, limits });
    for (const name of readdirSync(dir))
      expect(await knowledge.ingest(name, [join(dir, name)])).toMatchObject([{ status: "added" }]);
    const questions = readFileSync(join(dir, "questions.jsonl"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const missed: string[] = [];
    for (const { file, question, contains } of questions) {
      const text = (await knowledge.retrieve([file], question, { topK: 5 })).map(({ content }) => content).join("");
      expect(text.length).toBeLessThanOrEqual(10_000);
      if (![contains].flat().every((part) => text.toLowerCase().replace(/\s+/g, " ").includes(part)))
        missed.push(question);
    }
    await store.close();
    expect(questions).toHaveLength(22);
    expect(missed.length).toBeLessThanOrEqual(2);
  },
);
