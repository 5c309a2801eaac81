/** The words of a name in any style, in lower case: "petID", "pet_id" and "pet-id" all give "pet" and "id". */
export function wordsOfName(name: string): string[] {
  const spaced = name.replace(/([\p{Ll}\p{N}])(\p{Lu})/gu, "$1 $2").replace(/(\p{Lu})(\p{Lu}\p{Ll}{2})/gu, "$1 $2");
  return spaced.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** A name without its style, for comparing: "$top" is "top", and "page[size]" and "pageSize" are "pagesize". */
export const plainName = (name: string): string => name.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "");

const IRREGULAR = new Map([
  ["people", "person"],
  ["children", "child"],
  ["shelves", "shelf"],
  ["indices", "index"],
  ["analyses", "analysis"],
]);

export function singular(word: string): string {
  const irregular = IRREGULAR.get(word);
  if (irregular) return irregular;
  if (word.length < 3 || /(ss|[^n]us|sis|^alias|^news|series)$/.test(word)) return word;
  if (/^(mov|cook|t|p|calor)ies$|^(ca|ni)ches$/.test(word)) return word.slice(0, -1);
  if (/(ss|x|ch|sh|status|alias|^bus)es$/.test(word)) return word.slice(0, -2);
  return word.replace(/ies$/, "y").replace(/s$/, "");
}

export function isPlural(name: string): boolean {
  const last = wordsOfName(name).at(-1) ?? "";
  return singular(last) !== last;
}

/** "pull request" for "PullRequests". */
export function nounOf(name: string): string {
  const words = wordsOfName(name);
  return [...words.slice(0, -1), singular(words.at(-1) ?? "")].join(" ");
}

/** The words that schemas' names carry beside the thing itself, as in "UserReadDto". */
const DECORATION =
  /^(object|objs?|simple|simplified|minimal|short|full|summary|dto|model|schema|resource|response|read|out|public|private|base|details?|v\d+)$/;

/** The kind of thing that a schema describes: "user" for "#/components/schemas/simple-user". */
export function nounOfSchema(ref: string): string {
  const words = wordsOfName(ref.split(/[/.]/).at(-1) ?? "");
  return nounOf(words.filter((word) => !DECORATION.test(word)).join(" "));
}
