// A book is a folder in the workspace, named after the run that makes it: book.json, then N.txt and N.jpg for page N.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const FOLDER = "story-books";
const root = join(process.env.GPTSCRIPT_WORKSPACE_DIR ?? ".", FOLDER);

/** An id may come from a caller, so its form is checked before it is used in a path. */
const isId = (bookId) => /^run_[\w-]{1,100}$/.test(bookId);

export const has = (bookId, name) => isId(bookId) && existsSync(join(root, bookId, name));

const read = (bookId, name) => readFileSync(join(root, bookId, name), "utf8");

/** A reader, or a run that resumes after a crash, sees the whole file or none. */
export function save(bookId, name, content) {
  if (!isId(bookId)) throw new Error("A book can be made only by calling make_story_book under gptserve serve.");
  mkdirSync(join(root, bookId), { recursive: true });
  const draft = join(root, bookId, `.${process.pid}.draft`);
  writeFileSync(draft, content);
  renameSync(draft, join(root, bookId, name));
}

export function readPlan(bookId) {
  if (!has(bookId, "book.json")) throw new Error(`No book has the id "${bookId}". show_story_shelf lists them.`);
  return JSON.parse(read(bookId, "book.json"));
}

export function readBook(bookId) {
  const { title, pageCount, begunAt } = readPlan(bookId);
  const pages = Array.from({ length: pageCount }, (_, index) => {
    const number = index + 1;
    return {
      number,
      ...(has(bookId, `${number}.txt`) && { text: read(bookId, `${number}.txt`) }),
      // gptserve gives the widget a signed URL for each such reference.
      ...(has(bookId, `${number}.jpg`) && { picture: `workspace:${FOLDER}/${bookId}/${number}.jpg` }),
    };
  });
  const pagesDone = pages.filter(({ text, picture }) => text && picture).length;
  return { bookId, title, begunAt, finished: pagesDone === pageCount, pagesDone, pageCount, pages };
}

export function readShelf() {
  return (existsSync(root) ? readdirSync(root) : [])
    .filter((bookId) => has(bookId, "book.json"))
    .map(readBook)
    .map(({ pages, ...book }) => ({ ...book, cover: pages[0].picture }))
    .sort((a, b) => b.begunAt.localeCompare(a.begunAt));
}
