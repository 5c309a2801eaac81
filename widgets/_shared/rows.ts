import type { ToolResult, ToolState } from "gptserve/widget";
import type { ListScreen, Screen } from "../../server/features/screens/types.js";
import { fromStart, nextArguments, type Page, totalOf } from "../app/list/paging.js";
import type { CallTarget } from "../ui/form/targets.js";
import { type Fields, isFields, keysOf, listOf, type Options } from "./data.js";

export interface RowsState {
  /** The result's JSON object, or its text when it has none. */
  readonly data: unknown;
  /** Of the whole list, if the reply says or every page has been read. */
  readonly total?: number;
  /** The list has rows after those in `data`. */
  readonly hasMore: boolean;
  /** `load` can read them. */
  readonly canLoad: boolean;
  /** The tool was asked for a later page, and `restart` can read the first. */
  readonly startsLate: boolean;
  readonly busy: boolean;
  readonly error?: string;
}

/** One press makes no more calls than this. */
const MAX_CALLS = 20;

function replaced(value: unknown, old: unknown, next: unknown, depth = 6): unknown {
  if (value === old) return next;
  if (depth === 0 || typeof value !== "object" || value === null) return value;
  const before = Object.entries(value);
  const after = before.map(([key, part]) => [key, replaced(part, old, next, depth - 1)] as const);
  // Other rows keep their identity, so that their own calls still find them.
  if (after.every(([, part], index) => part === before[index]?.[1])) return value;
  if (!Array.isArray(value)) return Object.fromEntries(after);
  return after.map(([, part]) => part).filter((part) => part !== undefined);
}

/** A basket's `total` is money, and says nothing of how many rows there are. */
function isSum(total: number, { result, rows }: Page): boolean {
  if (result.output?.total !== total) return false;
  const { output = {} } = result;
  const hasPages = Object.keys(output).some((key) => /page|offset|limit|skip|cursor|next|more/i.test(key));
  return !hasPages && keysOf([output, ...rows]).some((key) => /price|amount|cost|currency|subtotal/i.test(key));
}

/** The rows of one result. It reads further pages, and reads again, by calling a tool that only reads. */
export class Rows {
  /** Of a row or record, if the tool has one. */
  readonly schema: object | undefined;
  /** The data as it first came. */
  readonly given: unknown;
  readonly #options: Options;
  readonly #read: ((input: Fields) => Promise<ToolResult>) | undefined;
  readonly #list: ListScreen | undefined;
  readonly #listeners = new Set<() => void>();
  #pages: Page[] = [];
  #removed = 0;
  #hasEnded = false;
  #queue: Promise<unknown> = Promise.resolve();
  #state: RowsState;

  constructor(result: ToolState, options: Options, call: CallTarget) {
    const screen = result.metadata?.["gptserve/screen"] as Screen | undefined;
    const self = screen?.self?.readOnly && !screen.modelOnly ? screen.self : undefined;
    // In search mode, the operation's own arguments are one of the executor's.
    const input = screen?.self?.via ? result.input?.arguments : result.input;
    this.#options = options;
    this.schema = screen?.schema;
    this.given = result.output ?? (result.text?.trim() === "null" ? undefined : result.text);
    if (self && result.input) this.#read = (args) => call(self, args);
    // What the document takes for a record may turn out to be a list, whose replies say how it pages.
    this.#list = screen && (screen.kind === "list" ? screen : { ...screen, kind: "list", filters: [], actions: [] });
    if (result.status === "success") this.#pages = [this.#pageOf(isFields(input) ? input : {}, result)];
    this.#state = this.#describe(this.given);
  }

  readonly state = (): RowsState => this.#state;

  readonly subscribe = (listener: () => void): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  readonly replace = (row: Fields, next: Fields | undefined): void => {
    const data = replaced(this.#state.data, row, next);
    if (data === this.#state.data) return;
    if (!next) this.#removed += 1;
    this.#set({ ...this.#describe(data), busy: this.#state.busy });
  };

  /** Reads pages until there are `count` rows, or no more. Gives the number of rows. */
  readonly load = (count: number): Promise<number> =>
    this.#inTurn(async () => {
      // A removal has moved the later rows up, so the next page would skip as many.
      if (this.#removed > 0) await this.#readFrom(this.#pages[0]?.arguments, this.#pages.length);
      for (let calls = 0; calls < MAX_CALLS && this.#rowsOf(this.#state.data).length < count; calls++) {
        const next = this.#next(this.#pages);
        if (!next) break;
        const page = await this.#readPage(next);
        this.#pages.push(page);
        const data = this.#joined(this.#state.data, page);
        this.#set({ ...this.#describe(data), busy: true });
      }
    });

  readonly refresh = async (): Promise<void> => {
    await this.#inTurn(() => this.#readFrom(this.#pages[0]?.arguments, this.#pages.length));
  };

  readonly restart = async (): Promise<void> => {
    await this.#inTurn(() => this.#readFrom(this.#start(), 1));
  };

  async #inTurn(work: () => Promise<void>): Promise<number> {
    if (this.#read) {
      this.#queue = this.#queue.then(async () => {
        this.#set({ ...this.#state, busy: true, error: undefined });
        const error = await work().then(
          () => undefined,
          (cause: Error) => cause.message,
        );
        this.#set({ ...this.#state, busy: false, error });
      });
    }
    await this.#queue;
    return this.#rowsOf(this.#state.data).length;
  }

  async #readPage(input: Fields): Promise<Page> {
    const result = await this.#read?.(input);
    if (result?.status !== "success") throw new Error(result?.error);
    return this.#pageOf(input, result);
  }

  /** What is on screen stays until all of it has come anew. */
  async #readFrom(start: Fields | undefined, count: number): Promise<void> {
    if (!start) return;
    const pages = [await this.#readPage(start)];
    this.#hasEnded = false;
    for (let next = this.#next(pages); next && pages.length < count; next = this.#next(pages)) {
      pages.push(await this.#readPage(next));
    }
    const [first, ...rest] = pages;
    this.#pages = pages;
    this.#removed = 0;
    const data = rest.reduce<unknown>(
      (sofar, page) => this.#joined(sofar, page),
      first?.result.output ?? first?.result.text,
    );
    this.#set({ ...this.#describe(data), busy: true });
  }

  #joined(data: unknown, page: Page): unknown {
    const list = this.#rowsOf(data);
    const keyOf = (row: unknown): string => JSON.stringify((isFields(row) && row.id) || row);
    const known = new Set(list.map(keyOf));
    const rows = this.#rowsOf(page.result.output);
    // An API that ignores the page's number repeats itself. Pages also overlap when rows are added between calls.
    const fresh = rows.filter((row) => !known.has(keyOf(row)));
    if (rows.length > 0 && fresh.length === 0) this.#hasEnded = true;
    const idsAreUnique = known.size === list.length;
    return replaced(data, list, [...list, ...(idsAreUnique || this.#hasEnded ? fresh : rows)]);
  }

  #rowsOf(data: unknown): unknown[] {
    return listOf(data, this.#options) ?? [];
  }

  #pageOf(input: Fields, result: Page["result"]): Page {
    const rows = this.#rowsOf(result.output).map((value) => (isFields(value) ? value : { value }));
    return { arguments: input, result, rows };
  }

  #next(pages: readonly Page[]): Fields | undefined {
    return this.#list && !this.#hasEnded ? nextArguments(pages, this.#list) : undefined;
  }

  /** The arguments for the first page, if the pages that have been read begin after it. */
  #start(): Fields | undefined {
    const [page] = this.#pages;
    if (!page || !this.#list) return undefined;
    const { prev, first } = page.result.reply ?? {};
    const start = prev && isFields(first) ? { ...page.arguments, ...first } : fromStart(page.arguments, this.#list);
    return JSON.stringify(start) === JSON.stringify(page.arguments) ? undefined : start;
  }

  #describe(data: unknown): RowsState {
    const [first, last] = [this.#pages[0], this.#pages.at(-1)];
    const list = listOf(data, this.#options);
    if (!first || !last || !list) return { data, hasMore: false, canLoad: false, startsLate: false, busy: false };
    const told = totalOf(last.result, this.#list ?? {}) ?? totalOf(first.result, this.#list ?? {});
    const isCount =
      told !== undefined && told - this.#removed >= list.length && (this.#list?.paging || !isSum(told, first));
    const canLoad = !!this.#read && !!this.#next(this.#pages);
    const startsLate = !!this.#read && !!this.#start();
    const saysMore = !this.#hasEnded && !this.#list?.paging && namesNextPage(last.result);
    const total = isCount ? told - this.#removed : canLoad || saysMore || startsLate ? undefined : list.length;
    const hasMore = canLoad || saysMore || (!startsLate && total !== undefined && total > list.length);
    return { data, total, hasMore, canLoad, startsLate, busy: false };
  }

  #set(state: RowsState): void {
    this.#state = state;
    for (const listener of this.#listeners) listener();
  }
}

const NEXT = /^(next(_?(page|cursor|url|link|offset|(page_?)?token))?|has_?(more|next(_?page)?))$/i;

/** Whether a reply points on, although nothing says which argument would follow it. */
function namesNextPage({ output = {}, reply = {} }: Page["result"]): boolean {
  const parts = [reply, output, ...Object.values(output)].filter(isFields);
  return parts.some((part) => Object.entries(part).some(([key, value]) => NEXT.test(key) && !!value));
}
