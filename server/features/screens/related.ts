// Records that name each other by id.
import { isScalar, nounOf, nounOfSchema, PERSON, plainName, type Shape, wordsOfName } from "../../openapi/index.js";
import { hides } from "./arguments.js";
import { gives } from "./display.js";
import { headingOf } from "./labels.js";
import { ancestorsOf, has, type Node, type Resource, resourceAt } from "./model.js";
import { type RecordAtHand, targetOf, typeOf } from "./targets.js";
import type { Path, RecordLink, Target } from "./types.js";
import type { View } from "./view.js";

const MAX_LINKS = 12;

/** The fields of the record at hand that name another which can be opened. */
export function linksOf(view: View, call: Node, own: RecordAtHand): RecordLink[] {
  const { shape, resource: self } = own;
  const candidates = neighbours(view, self);
  const keys = shape.hasFields ? [...shape.keys.values()] : candidates.flatMap(likelyKeys);
  const links = keys.flatMap((key): RecordLink[] => {
    const field = shape.field(key);
    const nouns = nounsIn(key, field, self);
    const resource = nouns.map((noun) => candidates.find((one) => plainName(one.noun) === noun)).find(Boolean);
    const read = view.usable(resource?.tools.read);
    const at = [...own.at, key];
    if (!resource || !read?.readOnly || !gives(call, at) || !canOpen(resource, key, field, self)) return [];
    const record = { resource, shape: field, at, ...(!field.hasFields && { idAt: [] }) };
    const target = targetOf(view, read, { call, record });
    const isOwn = target.bindings.some(({ from }) => from === "record");
    return isOwn && target.asks !== "required" ? [{ field: at, target }] : [];
  });
  return links.slice(0, MAX_LINKS);
}

/** The resources that need no more ids than `own` has, the nearest first. */
function neighbours(view: View, own: Resource): Resource[] {
  const api = ({ key }: Resource): string => key.slice(0, key.indexOf(":"));
  const near = [...ancestorsOf(view, own), undefined].flatMap((one) => view.children.get(one) ?? []);
  return near
    .filter((one) => one.id.length > 0 && one.tools.read && (api(one) === api(own) || one.correction))
    .sort((a, b) => Number(!a.parent) - Number(!b.parent) || a.key.split("/").length - b.key.split("/").length);
}

/** Where no schema lists the fields, a link is offered under the names that one would have. */
function likelyKeys({ noun, correction }: Resource): string[] {
  const camel = noun.replace(/ (.)/g, (_, letter: string) => letter.toUpperCase());
  return correction ? [`${noun.replaceAll(" ", "_")}_id`, `${camel}Id`] : [];
}

function nounsIn(key: string, field: Shape, own: Resource): string[] {
  const words = wordsOfName(key);
  const isId = words.at(-1) === "id";
  const subject = isId ? words.slice(0, -1) : words;
  const isNumbered = field.is("integer") || field.keyword("format") === "uuid";
  if (field.isList || subject.length === 0 || !(field.hasFields || isId || isNumbered)) return [];
  // A number called "comments" is a count.
  if (nounOf(subject.join(" ")) !== subject.join(" ")) return [];
  const last = subject.at(-1) ?? "";
  return [
    ...(field.hasFields && field.ref ? [plainName(nounOfSchema(field.ref))] : []),
    ...subject.map((_, start) => subject.slice(start).join("")).slice(0, isId ? undefined : 1),
    ...(PERSON.test(last) ? ["user", "member", "person", "agent"] : []),
    ...(last === "parent" ? [plainName(own.noun)] : []),
  ];
}

/** An id opens a record only where the record is read by its id, and not by its name or number. */
function canOpen(resource: Resource, key: string, field: Shape, own: Resource): boolean {
  if (field.hasFields) return resource.id.every((part) => has(field, part.field));
  const [part, other] = resource.id;
  const isItself = resource === own && plainName(key).replace(/id$/, "") === plainName(own.noun);
  const isById = resource.correction !== undefined || /(id|pk)$/i.test(part?.field.at(-1) ?? "");
  return isScalar(field) && !other && !isItself && isById;
}

/** The lists beside a record that can be narrowed to it, as `/comments?issue_id=7` can. */
export function filteredLists(view: View, call: Node, { resource, at }: RecordAtHand): Target[] {
  const [id, other] = resource.id;
  if (!id || other) return [];
  const supplier = resource.tools.list?.name;
  return (view.children.get(resourceAt(view, resource.parent)) ?? []).flatMap((sibling) => {
    const list = sibling === resource ? undefined : view.usable(sibling.tools.list);
    const isFilter = (argument: Path): boolean =>
      list?.listing?.filters.some((one) => one.join() === argument.join()) ?? false;
    const [filter, rival] = (list?.ids ?? []).filter(
      ({ argument, suppliers }) => isFilter(argument) && suppliers[0]?.operation === supplier,
    );
    const input = list?.outline().inputs.find(({ path }) => path.join() === filter?.argument.join());
    if (!list?.readOnly || !filter || rival || !input || input.shape.isList || hides(list, filter.argument)) return [];
    const field = filter.suppliers[0]?.field?.slice(resource.tools.list?.listing?.rows?.length);
    const path = [...at, ...(resource.correction?.id ?? field ?? id.field)];
    const target = targetOf(view, list, { call }, [
      { argument: filter.argument, from: "record", path, type: typeOf(input.shape) },
    ]);
    return target.asks === "required" ? [] : [{ ...target, label: headingOf(view, list) }];
  });
}
