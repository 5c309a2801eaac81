// A lending library, kept in memory. gptserve starts it on a free port; see api.gpt.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const LOAN_DAYS = 21;

const books = [
  ["Pride and Prejudice", "Jane Austen", 1813, "romance"],
  ["Frankenstein", "Mary Shelley", 1818, "science-fiction"],
  ["Moby-Dick", "Herman Melville", 1851, "adventure"],
  ["Treasure Island", "Robert Louis Stevenson", 1883, "adventure"],
  ["The Time Machine", "H. G. Wells", 1895, "science-fiction"],
  ["The Hound of the Baskervilles", "Arthur Conan Doyle", 1902, "mystery"],
].map(([title, author, year, genre], index) => ({ id: index + 1, title, author, year, genre, loan: null }));

const refuse = (status, error) => [status, { error }];

function listBooks(query) {
  const words = (query.get("q") ?? "").toLowerCase().split(/\s+/);
  const genres = query.getAll("genre");
  const found = books.filter(
    (book) =>
      words.every((word) => `${book.title} ${book.author}`.toLowerCase().includes(word)) &&
      (genres.length === 0 || genres.includes(book.genre)) &&
      (!query.has("available") || query.get("available") === String(book.loan === null)),
  );
  return [200, { books: found }];
}

function addBook({ title, author, year, genre = "other" }) {
  if (!title || !author) return refuse(400, "A book needs a title and an author.");
  const book = { id: books.length + 1, title, author, year, genre, loan: null };
  books.push(book);
  return [201, book];
}

function borrowBook(book, { borrower }) {
  if (!borrower) return refuse(400, "A loan needs a borrower.");
  if (book.loan) return refuse(409, `${book.title} is on loan until ${book.loan.due}.`);
  book.loan = { borrower, due: new Date(Date.now() + LOAN_DAYS * 86_400_000).toISOString().slice(0, 10) };
  return [200, book];
}

function returnBook(book) {
  if (!book.loan) return refuse(409, `${book.title} is not on loan.`);
  book.loan = null;
  return [200, book];
}

async function answer(request) {
  const { pathname, searchParams } = new URL(request.url, "http://localhost");
  const id = /^\/books\/([^/]+)/.exec(pathname)?.[1];
  const book = books.find((one) => String(one.id) === id);
  if (id && !book) return refuse(404, `There is no book ${id}.`);
  switch (`${request.method} ${id ? pathname.replace(`/books/${id}`, "/books/{id}") : pathname}`) {
    case "GET /":
      return [200, { status: "ok" }];
    case "GET /books":
      return listBooks(searchParams);
    case "POST /books":
      return addBook(await json(request));
    case "GET /books/{id}":
      return [200, book];
    case "POST /books/{id}/borrow":
      return borrowBook(book, await json(request));
    case "POST /books/{id}/return":
      return returnBook(book);
    default:
      return refuse(404, "There is no such operation.");
  }
}

createServer(async (request, response) => {
  const [status, body] = await answer(request).catch(() => refuse(400, "The body must be a JSON object."));
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}).listen(Number(process.env.PORT), "127.0.0.1");
