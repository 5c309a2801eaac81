import { chunksOf, noSuchFile } from "./documents.js";
import { passageAt } from "./hits.js";
import type { DatasetRow, KnowledgeDatabase } from "./schema.js";
import type { Chunk, Passage } from "./types.js";

/** A chunk adds at least about this many characters, which bounds how many are worth reading. */
const SHORT_CHUNK = 100;

/** A passage, or a file's start, with as much of the text around it as fits. */
export async function readAround(
  db: KnowledgeDatabase,
  dataset: DatasetRow,
  id: string,
  maxCharacters: number,
): Promise<Passage> {
  const [, document = "", digits = "0"] = /^([\da-f]+)(?:-(\d{1,9}))?$/.exec(id) ?? [];
  const position = Number(digits);
  const passage = await passageAt(db, dataset, { document, position, score: 1 });
  if (!passage) throw noSuchFile(dataset, id);
  const reach = Math.min(Math.ceil(maxCharacters / SHORT_CHUNK), 100_000);
  const offset = Math.max(0, position - reach);
  const chunks = await chunksOf(db, document, [offset, position + reach]);
  let [first, last] = [position - offset, position - offset];
  let room = maxCharacters - (chunks[first]?.content.length ?? 0);
  const take = (chunk: Chunk | undefined): boolean => {
    if (!chunk || chunk.content.length + 2 > room) return false;
    room -= chunk.content.length + 2;
    return true;
  };
  for (let grew = true; grew; ) {
    const [after, before] = [take(chunks[last + 1]), take(chunks[first - 1])];
    last += Number(after);
    first -= Number(before);
    grew = after || before;
  }
  const joined = chunks
    .slice(first, last + 1)
    .map(({ content, overlap }, index) => (index > 0 && overlap > 0 ? content.slice(overlap) : `\n\n${content}`));
  return { ...passage, content: joined.join("").trim() };
}
