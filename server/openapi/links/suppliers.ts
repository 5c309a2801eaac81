import { declaredSuppliers } from "./declared-links.js";
import { nounOf, nounOfSchema, plainName, singular, wordsOfName } from "./names.js";
import { type Offer, Offers } from "./offers.js";
import { PAGING_NAMES } from "./paging.js";
import type { Input } from "./reading.js";
import { fieldFor, recordInRow } from "./records.js";
import { type Group, type Homes, idInputs } from "./resources.js";
import type { Placed } from "./roles.js";
import { recordKey } from "./route.js";
import { isScalar } from "./shape.js";
import type { IdArgument, Supplier } from "./types.js";

const MAX_SUPPLIERS = 3;
const ID_WORD = /^(id|uuid|guid|sid|gid|pk|uri|urn|arn)$/;
/** These make an id only after a resource's name, as in "team_slug". */
const HANDLE_WORD = /^(key|slug|number|name|code|login)$/;
export const PERSON = /^(owner|author|assignee|creator|reviewer|member|manager|recipient|reporter)$/;
/** Fields of these names mostly hold text, even where a resource has the name too. */
const TEXT =
  /^(comment|message|note|description|content|text|path|email|location|address|event|status|state|ref|version)$/;
/** How far below the best supplier another may rank. */
const MAX_RANK_GAP = 2;

/** Gives a function that finds an operation's id arguments, and where their values come from. */
export function idFinder(groups: ReadonlyMap<string, Group>, homes: Homes): (user: Placed, own: Group) => IdArgument[] {
  const offers = new Offers(groups.values(), homes);
  const declared = declaredSuppliers([...groups.values()].flatMap(({ members }) => members));

  function offersFor(input: Input, user: Placed, own: Group): [noun: string, Offer][] {
    const tagged = (noun: string, found: readonly Offer[]) => found.map((offer): [string, Offer] => [noun, offer]);
    const step = user.route.steps.find(({ placeholders }) => placeholders.includes(input.name));
    const isOwn = input.place === "path" ? step !== undefined : idInputs(user, own).includes(input);
    const home = isOwn ? (input.place === "path" && step ? homes.ofStep(step) : own) : undefined;
    // In "/gists/{id}/{revision}", the last is no gist.
    const read = home?.roles.read?.step.placeholders.length;
    if (read && step && step.placeholders.indexOf(input.name) >= read) return [];
    const direct = home ? tagged(home.name, offers.ofResource(home.key)) : [];
    const named = home ? [plainName(home.name)] : [];
    const nouns = named.some((noun) => offers.has(noun)) ? named : nounsOf(input, own, offers);
    const near = nouns.flatMap((noun) => tagged(noun, offers.near(noun, user)));
    // Under a parent, the same word elsewhere is most often another thing: an issue's comments are not a commit's.
    if (home?.above && direct.some(([, { from }]) => from.rows)) return direct;
    const far =
      [...direct, ...near].some(([, { from }]) => from.rows) || near.some(([, { rank }]) => rank === 0)
        ? []
        : nouns.flatMap((noun) => tagged(noun, offers.anywhere(noun)));
    return [...direct, ...near, ...far];
  }

  return (user, own) =>
    [...user.inputs, ...user.nested].flatMap((input): IdArgument[] => {
      const guessed = mayBeId(input) ? offersFor(input, user, own) : [];
      const usable = guessed.filter(([, { from }]) => from !== user && !needsSame(from, input, user));
      const worst = Math.min(...usable.map(([, { rank }]) => rank)) + MAX_RANK_GAP;
      const inferred = usable
        .filter(([, { rank }]) => rank <= worst)
        .sort((a, b) => Number(listsChosen(a[1], input, user)) - Number(listsChosen(b[1], input, user)))
        .map(([noun, offer]) => supplierOf(offer, input, noun));
      const all = [...declared(user, input).slice(0, MAX_SUPPLIERS), ...inferred];
      const suppliers = all.filter((one, at) => all.findIndex(({ operation }) => operation === one.operation) === at);
      const { path: argument, required } = input;
      return suppliers.length > 0 ? [{ argument, required, suppliers: suppliers.slice(0, MAX_SUPPLIERS) }] : [];
    });
}

function mayBeId({ shape: { item }, plain, place }: Input): boolean {
  if (place !== "path" && PAGING_NAMES.has(plain)) return false;
  const isFile = item.keyword("type") === "file" || item.keyword("format") === "binary";
  return isScalar(item) && !item.is("boolean") && item.values.length === 0 && !isFile;
}

/** An operation that lies under the very record that is sought cannot find it. */
function needsSame({ route }: Placed, input: Input, user: Placed): boolean {
  const sought = user.route.steps.find(({ placeholders }) => placeholders.includes(input.name));
  return route.steps.some(({ key, placeholders }) => key === sought?.key && placeholders.includes(input.name));
}

/** A team's members are a poor list from which to choose a new one, and so are its labels for new labels. */
function listsChosen({ from }: Offer, { place, name }: Input, { role, step }: Placed): boolean {
  if (place === "path") return false;
  if (role === "update" || role === "replace") return from.step.key.startsWith(`${recordKey(step)}/`);
  const subject = wordsOfName(name)
    .map(singular)
    .filter((word) => !ID_WORD.test(word));
  return role === "create" && from.step.key === step.key && subject.join(" ") === nounOf(step.word);
}

/** The kinds of record that an input may name, by its name, the record's schema, or else its description. */
function nounsOf({ name, description, place }: Input, own: Group, offers: Offers): string[] {
  const words = wordsOfName(name).map(singular);
  const last = words.at(-1) ?? "";
  const isId = ID_WORD.test(last);
  const subject = isId || (HANDLE_WORD.test(last) && words.length > 1) ? words.slice(0, -1) : words;
  const said = wordsOfName(description.slice(0, 200)).map(singular);
  const isSaidId = said.some((word) => ID_WORD.test(word));
  // "parent_folder_id" names a folder, but "commit_message" is no message's id.
  const endings = subject.map((_, start) => subject.slice(start).join("")).slice(0, isId || isSaidId ? undefined : 1);
  const known = endings.find((noun) => offers.has(noun));
  if (known) {
    // A resource's own name among its fields, as "tag_name" in a new tag, is a value to make up.
    const isOwnValue = place === "body" && !isId && !isSaidId && own.nouns.includes(known);
    const isText = !isId && !isSaidId && place !== "path" && TEXT.test(words.join(""));
    return isOwnValue || isText ? [] : [known];
  }
  const related = own.record?.find([subject.join("")]);
  const byRecord = related && plainName(nounOfSchema(own.record?.at(related).item.ref ?? ""));
  if (byRecord && offers.has(byRecord) && (isId || PERSON.test(last))) return [byRecord];
  if (PERSON.test(subject.at(-1) ?? "")) return ["user", "member", "person"].filter((noun) => offers.has(noun));
  if (subject.at(-1) === "parent" && isId) return [plainName(own.name)];
  if (!isId || !(subject.length === 0 || last === "uri")) return [];
  const described = [...new Set(said.filter((word) => offers.has(word) && !ID_WORD.test(word) && word !== "item"))];
  if (described.length > 0) return described.slice(0, MAX_SUPPLIERS);
  return subject.length === 0 && nounOf(name) !== name ? [plainName(own.name)] : [];
}

function supplierOf({ from, at }: Offer, input: Input, noun: string): Supplier {
  const record = at && from.reply.at(at).item;
  if (!at || !record) return { operation: from.operation.id };
  const wrapper = recordInRow(record, noun);
  const field = record.is("string", "integer") && !record.hasFields ? [] : fieldFor(input, record.at(wrapper), noun);
  return { operation: from.operation.id, field: field && [...at, ...wrapper, ...field] };
}
