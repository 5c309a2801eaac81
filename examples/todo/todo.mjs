// The tools of todo.gpt. Each prints the whole list as JSON, which reaches the model and the widget.
// An item is a file, and a tick is a second one, so calls that run at once never overwrite each other.
import { randomBytes } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const dir = join(process.env.GPTSCRIPT_WORKSPACE_DIR ?? ".", "todos");
const input = JSON.parse(process.env.GPTSCRIPT_INPUT || "{}");

function fail(message) {
  console.error(message);
  process.exit(1);
}

function readItem(name) {
  try {
    return [JSON.parse(readFileSync(join(dir, name), "utf8"))];
  } catch (error) {
    if (error.code === "ENOENT") return []; // Another call has just removed it.
    throw error;
  }
}

function readTodos() {
  const names = new Set(readdirSync(dir));
  return [...names]
    .filter((name) => name.endsWith(".json"))
    .flatMap(readItem)
    .sort((a, b) => a.created - b.created)
    .map(({ id, title }) => ({ id, title, done: names.has(`${id}.done`) }));
}

// The id comes from the caller, so it becomes part of a path only once it is known to be one of ours.
function pathOfChosenItem() {
  const todo = readTodos().find(({ id }) => id === input.id);
  if (!todo) fail(`No item has the id "${input.id}". Call list_todos for the ids.`);
  return join(dir, todo.id);
}

const actions = {
  list() {},
  add() {
    const title = String(input.title ?? "").trim();
    if (!title || title.length > 500) fail("Give the item a title of 1 to 500 characters.");
    const id = randomBytes(5).toString("hex");
    writeFileSync(join(dir, `${id}.tmp`), JSON.stringify({ id, title, created: Date.now() }));
    renameSync(join(dir, `${id}.tmp`), join(dir, `${id}.json`));
  },
  complete() {
    const tick = `${pathOfChosenItem()}.done`;
    if (String(input.done) === "false") rmSync(tick, { force: true });
    else writeFileSync(tick, "");
  },
  remove() {
    const item = pathOfChosenItem();
    for (const ending of [".json", ".done"]) rmSync(item + ending, { force: true });
  },
};

mkdirSync(dir, { recursive: true });
actions[process.argv[2]]();
console.log(JSON.stringify({ todos: readTodos() }));
