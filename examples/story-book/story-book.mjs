// The commands of story-book.gpt. Those that write can be repeated, as a run that resumes after a crash may do.
import { has, readBook, readPlan, readShelf, save } from "./books.mjs";
import { paint } from "./paint.mjs";

const input = JSON.parse(process.env.GPTSCRIPT_INPUT || "{}");
const runId = process.env.GPTSERVE_RUN_ID;

function planWithPage(number) {
  if (!has(runId, "book.json")) throw new Error("Begin the book first.");
  const plan = readPlan(runId);
  if (!Number.isInteger(number) || number < 1 || number > plan.pageCount) {
    throw new Error(`The number must be from 1 to ${plan.pageCount}.`);
  }
  return plan;
}

const commands = {
  open: () => JSON.stringify(readBook(input.bookId)),
  shelf: () => JSON.stringify({ books: readShelf() }),

  begin({ title, look, pageCount }) {
    save(runId, "book.json", JSON.stringify({ version: 1, title, look, pageCount, begunAt: new Date() }));
    return "The book is on the shelf.";
  },

  write({ number, text }) {
    planWithPage(number);
    save(runId, `${number}.txt`, text);
    return `Page ${number} is written.`;
  },

  async illustrate({ number, scene }) {
    const { look } = planWithPage(number);
    // Pictures cost money, so none is painted twice.
    if (!has(runId, `${number}.jpg`)) {
      save(
        runId,
        `${number}.jpg`,
        await paint(`A picture for a children's book, without lettering.\n${look}\n${scene}`),
      );
    }
    return `Page ${number} is illustrated.`;
  },

  bind({ output }) {
    if (!has(runId, "book.json")) throw new Error(`No book was made. ${output}`);
    const book = readBook(runId);
    if (!book.finished) throw new Error(`Only ${book.pagesDone} of ${book.pageCount} pages were made. ${output}`);
    return JSON.stringify(book);
  },
};

try {
  console.log(await commands[process.argv[2]](input));
} catch (error) {
  console.error([error.message, error.cause?.message].filter(Boolean).join(": "));
  process.exitCode = 1;
}
