import { nounOf, plainName, singular, wordsOfName } from "./names.js";
import type { Input } from "./reading.js";
import { isScalar, type Shape } from "./shape.js";
import type { FieldPath } from "./types.js";

const ID_FIELDS = ["id", "uuid", "guid", "sid", "gid", "pk", "sha", "key", "slug", "code"];
const ORDINAL_FIELDS = ["number", "index", "iid", "num", "nr"];
const HANDLE_FIELDS = ["login", "username", "slug", "handle", "name"];
const TITLE_FIELDS = (
  "title displayname fullname name subject label summary headline login username filename email slug key code " +
  "text message description body"
).split(" ");
const STAND_INS = ["login", "username", "text"];
/** Where JSON:API, Kubernetes and others keep a record's own fields. */
export const HOLDERS = ["attributes", "metadata", "fields", "properties"];
const WRAPPERS = ["data", "result", "item", "record", "response", "d"];
const MAX_WRAPPER_FIELDS = 8;

/** Whether this is a record, and not an envelope around some. */
export const hasIdentity = (shape: Shape): boolean =>
  Boolean(shape.find(["id", "uuid"], isScalar) ?? shape.field("metadata").find(["name"]));

/** A row may hold the record beside facts about it, as in {added_at, book}. */
export const recordInRow = (row: Shape, noun: string): FieldPath =>
  row.find(ID_FIELDS, isScalar) ? [] : (row.find([plainName(noun)], (field) => field.hasFields) ?? []);

/** Where the record lies in a reply that holds one. */
export function recordPath(reply: Shape, noun: string): FieldPath | undefined {
  if (!reply.hasFields) return undefined;
  if (hasIdentity(reply) || reply.keys.size > MAX_WRAPPER_FIELDS) return [];
  const wrapper = reply.find([plainName(noun), ...WRAPPERS], (field) => field.hasFields);
  if (wrapper || reply.keys.size > 3 || titleField(reply, noun)) return wrapper ?? [];
  const [only, other] = [...reply.keys.values()].filter((key) => hasIdentity(reply.field(key)));
  return only !== undefined && other === undefined ? [only] : [];
}

export function titleField(record: Shape, noun: string): FieldPath | undefined {
  const own = plainName(noun);
  const best = record.findWithin(HOLDERS, [`${own}name`, `${own}title`, ...TITLE_FIELDS], isScalar, 1);
  const isSure = (key: string): boolean =>
    record.requires(key) && !record.field(key).is("null") && record.field(key).keyword("nullable") !== true;
  // An account may have no name, and always has a login.
  const sure = best?.length === 1 && !best.every(isSure) ? STAND_INS.map((name) => record.keys.get(name)) : [];
  const standIn = sure.find((key) => key !== undefined && isSure(key) && isScalar(record.field(key)));
  return standIn === undefined ? best : [standIn];
}

/** The field of a record whose value an argument takes: `number` for "issue_number", `owner.login` for "owner". */
export function fieldFor({ name, description, shape }: Input, record: Shape, noun: string): FieldPath | undefined {
  const words = wordsOfName(nounOf(name));
  const endings = words.map((_, start) => words.slice(start).join(""));
  const [whole = ""] = endings;
  const said = wordsOfName(description.slice(0, 80)).map(singular);
  const isId = words.at(-1) === "id" || said.includes("id");
  const isText = shape.item.is("string") && !shape.item.is("integer") && record.field("id").is("integer");
  const isHandle = /name$/.test(whole) || (!isId && (isText || HANDLE_FIELDS.some((one) => said.includes(one))));
  // A record may have a number within its parent beside its id, and the one in place of the other finds a wrong record.
  const isOrdinal = !isId && [words.at(-1), ...said].some((word) => ORDINAL_FIELDS.includes(word ?? ""));
  const ids = [...(isOrdinal ? ORDINAL_FIELDS : []), `${plainName(noun)}id`, ...ID_FIELDS];
  const usual = isHandle ? [...HANDLE_FIELDS, ...ids] : [...ids, ...HANDLE_FIELDS];
  // A namespace's own `metadata.namespace` is not its name.
  const exact = record.findWithin(whole === plainName(noun) ? [] : HOLDERS, endings, isScalar, 1);
  if (exact) return exact;
  const related = record.find(whole === plainName(noun) ? [] : endings, (field) => field.hasFields);
  const inner = related && record.at(related).find(usual, isScalar);
  return related && inner ? [...related, ...inner] : record.findWithin(HOLDERS, usual, isScalar, 1);
}
