import { shorten } from "../../base/index.js";
import type { RunEvent } from "../../runtime/index.js";
import { terminalSafe } from "./output.js";
import { type Progress, seconds } from "./progress.js";

interface Node {
  readonly name: string;
  readonly input: string;
  readonly start: number;
  readonly children: Node[];
  end?: number;
  failed?: boolean;
  tokens: number;
  cached?: boolean;
  /** The end of its output so far, or why it failed. */
  note: string;
}

const FRAME_MILLISECONDS = 100;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const KEPT_CHARACTERS = 400;

const paint = (code: number, text: string): string => (process.env.NO_COLOR ? text : `\x1b[${code}m${text}\x1b[0m`);
const flat = (text: string): string => terminalSafe(text).replace(/\s+/g, " ").trim();

/** The calls of one turn, redrawn in place on a terminal. */
export class CallTree implements Progress {
  readonly #nodes = new Map<string, Node>();
  #roots: Node[] = [];
  #timer: NodeJS.Timeout | undefined;
  #drawnLines = 0;
  #hiders = 0;

  show(event: RunEvent): void {
    if (event.type === "callStart") {
      const input = event.input === "{}" ? "" : flat(shorten(event.input, KEPT_CHARACTERS));
      const node = { name: flat(event.tool), input, start: event.time, children: [], tokens: 0, note: "" };
      (this.#nodes.get(event.parentId ?? "")?.children ?? this.#roots).push(node);
      this.#nodes.set(event.callId, node);
      this.#timer ??= setInterval(() => this.#drawFrame(), FRAME_MILLISECONDS).unref();
    }
    const node = this.#nodes.get(event.callId);
    if (!node) return;
    if (event.type === "callProgress") node.note = (node.note + event.text).slice(-KEPT_CHARACTERS);
    if (event.type === "modelReply") {
      node.cached ||= event.cached;
      if (!event.cached) node.tokens += event.usage?.totalTokens ?? 0;
    }
    if (event.type === "callFinish") Object.assign(node, { end: event.time, note: "" });
    if (event.type === "callFail") {
      Object.assign(node, { end: event.time, failed: true, note: shorten(event.error, KEPT_CHARACTERS) });
    }
  }

  async hiddenDuring<T>(work: () => Promise<T>): Promise<T> {
    this.#draw([]);
    this.#hiders++;
    try {
      return await work();
    } finally {
      this.#hiders--;
    }
  }

  finish(): void {
    clearInterval(this.#timer);
    this.#draw(this.#lines());
    this.#nodes.clear();
    [this.#timer, this.#roots, this.#drawnLines] = [undefined, [], 0];
  }

  /** Lines that scroll away could not be redrawn, so a frame holds only the last that fit. */
  #drawFrame(): void {
    if (this.#hiders === 0) this.#draw(this.#lines().slice(-Math.max(1, (process.stderr.rows || 24) - 1)));
  }

  #lines(): string[] {
    return this.#roots.flatMap((root) => linesOf(root, "", ""));
  }

  /** Wrapping is off meanwhile, so that a line takes one row however wide its characters are. */
  #draw(lines: readonly string[]): void {
    const erase = this.#drawnLines > 0 ? `\x1b[${this.#drawnLines}F\x1b[J` : "";
    process.stderr.write(lines.length > 0 ? `${erase}\x1b[?7l${lines.join("\n")}\n\x1b[?7h` : erase);
    this.#drawnLines = lines.length;
  }
}

function linesOf(node: Node, branch: string, indent: string): string[] {
  const { name, input, start, end, failed, tokens, cached, note, children } = node;
  const now = Date.now();
  const spinner = SPINNER.charAt(Math.floor(now / FRAME_MILLISECONDS) % SPINNER.length);
  const mark = end === undefined ? paint(36, spinner) : failed ? paint(31, "✗") : paint(32, "✓");
  const facts = [seconds((end ?? now) - start), tokens > 0 && `${tokens} tokens`, cached && "cached"].filter(Boolean);
  const latest = flat(
    failed
      ? note
      : (note
          .trimEnd()
          .split(/[\r\n]/)
          .at(-1) ?? ""),
  );
  const room = (process.stderr.columns || 80) - branch.length - name.length - 4;
  const details = shorten(`${facts.join(", ")}  ${latest || input}`.trimEnd(), room);
  return [
    `${branch}${mark} ${name} ${paint(2, details)}`,
    ...children.flatMap((child, index) =>
      index === children.length - 1
        ? linesOf(child, `${indent}└ `, `${indent}  `)
        : linesOf(child, `${indent}├ `, `${indent}│ `),
    ),
  ];
}
