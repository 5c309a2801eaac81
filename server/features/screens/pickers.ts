import { plainName } from "../../openapi/index.js";
import { hides, needsMore } from "./arguments.js";
import { displayOf, gives, rowsPath } from "./display.js";
import { isSamePath, type Node, resourceAt, rowResourceOf, startsWith } from "./model.js";
import { targetOf } from "./targets.js";
import type { Path, Picker } from "./types.js";
import type { View } from "./view.js";

/** How to choose the value of each argument of `user` that names a record. */
export function pickersOf(view: View, user: Node): [argument: Path, picker: Picker][] {
  const inferred = user.ids.map(({ argument, suppliers }) => {
    const found = suppliers.map(({ operation, field }) => {
      const list = view.nodes.get(operation);
      const rows = list?.listing?.rows;
      // A search over several kinds has other rows besides those that a screen shows.
      if (field && rows && !startsWith(field, rows)) return undefined;
      return list && pickerFrom(view, list, user, field && rows && field.slice(rows.length));
    });
    return [argument, found.find(Boolean)] as const;
  });
  const all = [...declaredPickers(view, user), ...inferred];
  const kept = all.flatMap(([argument, picker]): [Path, Picker][] =>
    picker && !hides(user, argument) ? [[argument, picker]] : [],
  );
  return kept.filter(([argument], at) => kept.findIndex(([other]) => isSamePath(argument, other)) === at);
}

/** For the resources that the owner describes: their own ids, and arguments such as `project_id`. */
function declaredPickers(view: View, user: Node): (readonly [Path, Picker | undefined])[] {
  const declared = [...new Set(view.resources.values())].filter(({ correction, id }) => correction && id.length === 1);
  return declared.flatMap((resource) => {
    const { list } = resource.tools;
    const own = user.address.filter((part) => resourceAt(view, part.resource) === resource);
    const named = user
      .outline()
      .inputs.filter(({ plain }) => plain.replace(/s$/, "") === plainName(`${resource.noun}id`));
    const isFree = user.role !== "create" || resourceAt(view, user.resource) !== resource;
    const paths = [...own.map(({ argument }) => argument), ...(isFree ? named.map(({ path }) => path) : [])];
    return paths.map((path) => [path, list && pickerFrom(view, list, user, undefined)] as const);
  });
}

/** Only a list that surely just reads, and needs nothing but `user`'s arguments and what is typed. */
export function pickerFrom(
  view: View,
  list: Node,
  user: Node | undefined,
  field: Path | undefined,
): Picker | undefined {
  const { listing } = list;
  if (!listing || !list.readOnly || !view.usable(list) || list === user) return undefined;
  const target = targetOf(view, list, { call: user });
  const search = listing.search && !hides(list, listing.search) ? listing.search : undefined;
  const filled = [search, ...target.bindings.map(({ argument }) => argument)];
  if (needsMore(list, filled)) return undefined;
  const display = displayOf(list, rowResourceOf(view, list));
  const value = field ?? display.idField ?? ["id"];
  if (value.length > 0 && !gives(list, value)) return undefined;
  return { target, rows: rowsPath(listing.rows), value, label: display.titleField, search };
}
