import { wordsOfName } from "../../openapi/index.js";

const ACRONYM = /^(id|url|uri|api|ssh|gpg|ip|sha|http)(?=s?$)/;

/** "Pull requests" for "pull_requests". */
export function sentence(name: string): string {
  const words = wordsOfName(name).map((word) => word.replace(ACRONYM, (letters) => letters.toUpperCase()));
  return (words.join(" ") || name).replace(/^./u, (letter) => letter.toUpperCase());
}

/** Gives each item the first of its labels that no other item has at that rank, or else its last. */
export function withDistinctLabels<Item>(
  items: readonly Item[],
  labelsOf: (item: Item) => readonly string[],
): [Item, string][] {
  const all = items.map((item) => [item, labelsOf(item)] as const);
  const counts = new Map<string, number>();
  for (const [, labels] of all) {
    for (const [rank, label] of labels.entries()) counts.set(rank + label, (counts.get(rank + label) ?? 0) + 1);
  }
  return all.map(([item, labels]) => [
    item,
    labels.find((label, rank) => counts.get(rank + label) === 1) ?? labels.at(-1) ?? "",
  ]);
}
