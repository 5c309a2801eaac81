import { Command, InvalidArgumentError, Option, type ParseOptionsResult } from "commander";
import type { Action, ActionEvent } from "./actions.js";
import { Output } from "./output.js";

/** What differs between `gptserve knowledge` and the `knowledge` that tools find. */
export interface Backend {
  /** Whether the last word may be a stranger's, so that it is the one operand whatever it looks like. */
  readonly lastIsText: boolean;
  addFlags?(command: Command): void;
  perform(action: Action, report: (event: ActionEvent) => void, command: Command): Promise<unknown>;
}

class Subcommand extends Command {
  lastIsText = false;

  override parseOptions(args: string[]): ParseOptionsResult {
    const last = args.at(-1);
    if (last === undefined || this.registeredArguments.length === 0) return super.parseOptions(args);
    const before = args.slice(0, -1);
    if (!this.lastIsText && !this.#isQuery(last, before)) return super.parseOptions(args);
    const { operands, unknown } = super.parseOptions(before);
    if (this.lastIsText && operands.length > 0)
      this.error(
        "error: in a tool, knowledge takes its flags first and then one argument. Quote text that has spaces.",
      );
    return { operands: [...operands, last], unknown };
  }

  /** A query may start with a dash, unless it is spelt just like one of our flags or follows one as its value. */
  #isQuery(word: string, before: readonly string[]): boolean {
    if (this.registeredArguments[0]?.name() !== "query" || /^(?:-h|--help|-k\d+)$/.test(word)) return false;
    const find = (flag?: string): Option | undefined =>
      this.options.find(({ short, long }) => flag && (flag === short || flag === long));
    return word.startsWith("-") && !find(word.split("=")[0]) && !find(before.at(-1))?.required;
  }
}

function count(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It must be a number from 1 to 999.");
}

const dataset = (): Option =>
  new Option("-d, --dataset <id>", "the dataset").default("default").env("KNOW_TARGET_DATASET");
const topK = (): Option => new Option("-k, --top-k <count>", "passages to return").default(10).argParser(count);
const ingesting = (): Option[] => [
  new Option("--ignore-extensions <list>", "file endings to leave out, with commas")
    .env("KNOW_INGEST_IGNORE_EXTENSIONS")
    .argParser((list) => list.split(",").flatMap((ending) => ending.trim() || [])),
  new Option("-c, --concurrency <count>", "files to work on at once").env("KNOW_INGEST_CONCURRENCY").argParser(count),
  new Option("--reembed", "replace the dataset's vectors with those of the configured model"),
];
const recursive = (): Option => new Option("-r, --recursive", "include subfolders");

export function defineCommands(parent: Command, backend: Backend): void {
  parent.description("keep documents in datasets, and search them").enablePositionalOptions();
  const add = (name: Action["name"], usage: string, about: string, options: Option[] = []): void => {
    const command = new Subcommand(name).description(about);
    command.lastIsText = backend.lastIsText;
    if (usage) command.arguments(usage);
    for (const option of options) command.addOption(option);
    backend.addFlags?.(command);
    parent.addCommand(command.action(() => run(name, command, backend)));
  };
  add("create-dataset", "<dataset>", "create an empty dataset");
  add("get-dataset", "<dataset>", "print a dataset and its files as JSON");
  add("list-datasets", "", "print the datasets as JSON");
  add("delete-dataset", "<dataset>", "delete a dataset with all that it holds");
  add("ingest", "<paths...>", "add files or folders, or bring them up to date", [
    dataset(),
    recursive(),
    ...ingesting(),
  ]);
  add("retrieve", "<query>", "print the best passages as JSON", [dataset(), topK()]);
  add("delete-file", "<file>", "drop a file, given by id, path or name, from a dataset", [dataset()]);
  add("askdir", "<query>", "bring a folder's own dataset up to date, and retrieve from it", [
    new Option("-p, --path <folder>", "the folder").default("."),
    topK(),
    recursive().default(true),
    new Option("--no-recursive", "leave out subfolders"),
    ...ingesting(),
  ]);
  add("export", "<datasets...>", "write datasets to one file", [
    new Option("-o, --output <file>", "the file to write").makeOptionMandatory(),
  ]);
  add("import", "<file> [datasets...]", "read all datasets of an exported file, or those named");
}

async function run(name: Action["name"], command: Command, backend: Backend): Promise<void> {
  const operands = command.registeredArguments.map((argument, index) => [
    argument.name(),
    command.processedArgs[index],
  ]);
  // An action's fields are named after its flags and operands, and are checked where it is carried out.
  const action = { ...command.opts(), ...Object.fromEntries(operands), name } as Action;
  const output = new Output();
  output.finish(action, await backend.perform(action, output.report, command).finally(() => output.clearBar()));
}
