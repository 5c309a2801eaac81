/** A run of text as a page draws it, with `x` along the writing direction and `y` across it. */
interface Run {
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly end: number;
  readonly size: number;
  readonly angle: number;
}

export interface TextItem {
  readonly str: string;
  readonly transform: readonly number[];
  readonly width: number;
}

/** Gaps, in font sizes, that mean a space and a new table cell. */
const WORD_GAP = 0.13;
const CELL_GAP = 1.5;
/** How many lines back a cell looks for its row. */
const ROW_WINDOW = 150;

/**
 * A page's lines. The drawing order is kept, because it follows columns of prose, except that
 * figures drawn apart from their table row rejoin it.
 */
export function pageText(items: readonly TextItem[]): string {
  const lines: Run[][] = [];
  for (const line of drawnLines(items)) {
    // A currency sign is often raised, so the largest run gives the baseline.
    const main = line.reduce((a, b) => (b.size > a.size ? b : a));
    const row =
      isFigure(line.map(({ text }) => text).join("")) &&
      lines.slice(-ROW_WINDOW).findLast((runs) => continues(runs, main));
    if (row) for (const run of line) row.push(run);
    else lines.push(line);
  }
  return lines.map(lineText).join("\n");
}

function drawnLines(items: readonly TextItem[]): Run[][] {
  const lines: Run[][] = [];
  let last: Run | undefined;
  for (const item of items) {
    if (!item.str.trim()) continue;
    const run = runOf(item);
    // Some writers fake bold type by drawing the text twice.
    const isRepeat = last?.text === run.text && Math.hypot(last.x - run.x, last.y - run.y) < run.size / 10;
    if (isRepeat) continue;
    if (last && sharesLine(last, run)) lines.at(-1)?.push(run);
    else lines.push([run]);
    last = run;
  }
  return lines;
}

function runOf({ str, transform: [a = 1, b = 0, c = 0, d = 1, e = 0, f = 0], width }: TextItem): Run {
  const angle = Math.atan2(b, a);
  const x = e * Math.cos(angle) + f * Math.sin(angle);
  const y = f * Math.cos(angle) - e * Math.sin(angle);
  return { text: str, x, y, end: x + width, size: Math.hypot(c, d), angle };
}

function sharesLine(a: Run, b: Run): boolean {
  return Math.abs(a.angle - b.angle) < 0.1 && Math.abs(a.y - b.y) < 0.6 * Math.max(a.size, b.size);
}

function continues(row: readonly Run[], cell: Run): boolean {
  const last = row.at(-1);
  return last !== undefined && sharesLine(last, cell) && Math.abs(last.y - cell.y) < cell.size / 4 && last.end < cell.x;
}

function isFigure(text: string): boolean {
  return !/\p{L}{4}/u.test(text) && /\d/.test(text);
}

function lineText(runs: readonly Run[]): string {
  const parts = runs.map((run, index) => {
    const last = runs[index - 1];
    if (!last) return run.text;
    const gap = Math.max(run.x - last.end, last.x - run.end) / Math.max(run.size, last.size);
    const isSign = /^(\p{Sc}|[•▪●◦–]|\p{Co})$/u.test(last.text) || /^[%)]+$/.test(run.text);
    if (gap > CELL_GAP && !isSign) return ` | ${run.text}`;
    // A footnote mark must not become a letter of its word or a digit of its number.
    const isMark = run.y - last.y > last.size / 5 && run.size < last.size * 0.85 && /^\d/.test(run.text);
    return gap > WORD_GAP || isMark ? ` ${run.text}` : run.text;
  });
  return parts.join("").replace(/\s+/g, " ").trim();
}
