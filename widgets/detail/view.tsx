import type { ReactNode } from "react";
import {
  Actions,
  Empty,
  type Fields,
  Headline,
  isBlank,
  isFields,
  itemsOf,
  keysOf,
  namesOf,
  Picture,
  rowsOf,
  usePaging,
  type ViewProps,
  valueAt,
  WithPanel,
} from "../_shared/index.js";
import { Record, useLabels, Value } from "../ui/index.js";
import "./detail.css";

/** The records to choose from: the result itself, unless it only wraps a record or a list. */
function recordsOf({ data, options }: ViewProps): Fields[] {
  if (!isFields(data) || options.items !== undefined) return rowsOf(data, options);
  const [only, ...others] = Object.values(data);
  if (others.length > 0) return [data];
  return isFields(only) ? [only] : rowsOf(data, options);
}

export function DetailView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const { schema, total } = usePaging();
  const records = recordsOf({ data, options });
  const [item] = itemsOf(records.slice(0, 1), { ...options, items: undefined }, { badges: true });
  if (!item) return <Empty />;
  const { raw, roles } = item;
  // A record of bare numbers has no name, and one of them would make a puzzling heading.
  const isNamed = options.title !== undefined || typeof valueAt(raw, roles.title ?? "") === "string";
  const inHeader = isNamed
    ? [
        roles.title,
        roles.state,
        roles.subtitle,
        roles.description,
        roles.image,
        roles.rating,
        roles.price,
        item.link && roles.link,
      ]
    : [];
  const fields = namesOf(options.fields);
  const rest = keysOf([raw]).filter((name) => !inHeader.includes(name) && !isBlank(raw[name]));
  return (
    <article className="detail">
      <WithPanel>
        {isNamed && (
          <header>
            {item.image && <Picture src={item.image} />}
            <div>
              <Headline item={item} />
            </div>
          </header>
        )}
        {isNamed && item.description && (
          <div>
            <Value value={valueAt(raw, roles.description ?? "")} name="description" />
          </div>
        )}
        {(fields ?? rest).length > 0 && <Record value={raw} fields={fields} omit={inHeader} schema={schema} />}
        <Actions item={item} />
      </WithPanel>
      {records.length > 1 && (
        <p className="muted">{label("The first of {total} results.", { total: total ?? records.length })}</p>
      )}
    </article>
  );
}
