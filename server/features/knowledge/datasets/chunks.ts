import type { Section } from "../extract/types.js";
import type { Chunk } from "./types.js";

const MOST_TOKENS = 512;
/** Five passages then fit in 10,000 characters. */
const MOST_CHARACTERS = 2000;
/** The share of a chunk that the next repeats, so that no statement is only ever seen cut in two. */
const OVERLAP = 0.15;
const LONGEST_PIECE = 240;

interface Piece {
  readonly text: string;
  /** The share of a chunk that it fills. */
  readonly weight: number;
  readonly line: number;
}

type Weigh = (text: string) => number;

/** Cuts each section into chunks of about equal size, between lines where it can, else between sentences or words. */
export async function chunkSections(sections: readonly Section[]): Promise<Chunk[]> {
  const { countTokens } = await import("gpt-tokenizer/encoding/cl100k_base");
  const asText = { disallowedSpecial: new Set<string>() };
  const weigh: Weigh = (text) => Math.max(countTokens(text, asText) / MOST_TOKENS, text.length / MOST_CHARACTERS);
  return sections.flatMap((section) => chunkSection(section, weigh));
}

function piecesOf(text: string, weigh: Weigh, keepsRows: boolean): Piece[] {
  const sentence = new RegExp(
    `.{1,${LONGEST_PIECE}}$|.{1,${LONGEST_PIECE}}(?:[.!?]\\s|[。！？])|.{1,${LONGEST_PIECE}}\\s|.{1,${LONGEST_PIECE / 2}}`,
    "gsu",
  );
  return text.split(/(?<=\n)/).flatMap((whole, line) => {
    const weight = whole.length <= (keepsRows ? MOST_CHARACTERS : LONGEST_PIECE) ? weigh(whole) : 1;
    if (weight <= 0.7) return [{ text: whole, weight, line }];
    return (whole.match(sentence) ?? []).map((part) => ({ text: part, weight: weigh(part), line }));
  });
}

function chunkSection({ text, page, heading, header, firstRow }: Section, weigh: Weigh): Chunk[] {
  const top = header && header.length < MOST_CHARACTERS / 4 && !text.startsWith(header) ? `${header}\n` : "";
  const isTable = header !== undefined || firstRow !== undefined;
  const pieces = piecesOf(text, weigh, isTable);
  const room = 1 - (top ? weigh(top) : 0);
  const repeat = isTable ? 0 : OVERLAP;
  let left = pieces.reduce((sum, { weight }) => sum + weight, 0);
  const chunks: Chunk[] = [];
  for (let [start, fresh, carried] = [0, 0, 0]; fresh < pieces.length; ) {
    // Sharing out what is left avoids a last chunk too small to say anything.
    const share = left / Math.ceil((left + carried - repeat) / (room - repeat) || 1);
    let [end, taken] = [fresh, 0];
    const fits = (weight: number): boolean =>
      carried + taken + weight <= room && (taken < share || carried + left <= room);
    while (end < pieces.length && (end === fresh || fits(pieces[end]?.weight ?? 0)))
      taken += pieces[end++]?.weight ?? 0;
    const join = (from: number, to: number): string =>
      pieces
        .slice(from, to)
        .map((piece) => piece.text)
        .join("");
    const row = firstRow === undefined ? undefined : firstRow + (pieces[fresh]?.line ?? 0);
    const [repeated, own] = [top + join(start, fresh), join(fresh, end)];
    if (own.trim())
      chunks.push({ content: repeated + own, overlap: fresh === 0 ? 0 : repeated.length, page, heading, row });
    left -= taken;
    carried = 0;
    const allowed = Math.min(repeat, room - (pieces[end]?.weight ?? 0));
    for (start = end; start > fresh + 1 && carried + (pieces[start - 1]?.weight ?? 0) <= allowed; )
      carried += pieces[--start]?.weight ?? 0;
    fresh = end;
  }
  return chunks;
}
