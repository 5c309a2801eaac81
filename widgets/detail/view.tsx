import type { ReactNode } from "react";
import {
  Actions,
  clip,
  Empty,
  Facts,
  type Fields,
  isBlank,
  isFields,
  itemsOf,
  keysOf,
  Link,
  labelOf,
  namesOf,
  Picture,
  rolesOf,
  rowsOf,
  Value,
  type ViewProps,
  valueAt,
} from "../_shared/index.js";
import "./detail.css";

const MAX_FIELDS = 60;
const MAX_NESTED = 8;

function FieldList({ of, names, depth }: { of: Fields; names: string[]; depth: number }): ReactNode {
  const shown = names.slice(0, depth === 0 ? MAX_FIELDS : MAX_NESTED);
  return (
    <>
      <dl>
        {shown.map((name) => (
          <div key={name}>
            <dt>{clip(labelOf(name), 60)}</dt>
            <dd>
              <FieldValue value={valueAt(of, name)} depth={depth} />
            </dd>
          </div>
        ))}
      </dl>
      {names.length > shown.length && <p className="muted">and {names.length - shown.length} more</p>}
    </>
  );
}

function FieldValue({ value, depth }: { value: unknown; depth: number }): ReactNode {
  if (depth === 0 && Array.isArray(value) && value.some(isFields)) {
    const shown = value.slice(0, MAX_NESTED).map((part, place) => ({ part, place }));
    return (
      <>
        {shown.map(({ part, place }) => (
          <p key={place}>
            <Value of={part} length={300} />
          </p>
        ))}
        {value.length > shown.length && <p className="muted">and {value.length - shown.length} more</p>}
      </>
    );
  }
  if (depth === 0 && isFields(value) && !isBlank(value))
    return <FieldList of={value} names={Object.keys(value)} depth={1} />;
  return <Value of={value} length={1000} />;
}

/** The records to choose from: the result itself, unless it only wraps a record or a list. */
function recordsOf({ data, options }: ViewProps): Fields[] {
  if (!isFields(data) || options.items !== undefined) return rowsOf(data, options);
  const [only, ...others] = Object.values(data);
  if (others.length > 0) return [data];
  return isFields(only) ? [only] : rowsOf(data, options);
}

export function DetailView({ data, options }: ViewProps): ReactNode {
  const records = recordsOf({ data, options });
  const [item] = itemsOf(records.slice(0, 1), { ...options, items: undefined });
  if (!item) return <Empty />;
  const roles = rolesOf([item.raw], options);
  // A record of bare numbers has no name, and one of them would make a puzzling heading.
  const isNamed = options.title !== undefined || typeof valueAt(item.raw, roles.title ?? "") === "string";
  const inHeader = isNamed
    ? [roles.title, roles.subtitle, roles.description, roles.image, roles.rating, roles.price, item.link && roles.link]
    : [];
  const names = namesOf(options.fields) ?? keysOf([item.raw]).filter((name) => !inHeader.includes(name));
  return (
    <article className="detail">
      {isNamed && (
        <header>
          {item.image && <Picture src={item.image} />}
          <div>
            <h2>
              <Link href={item.link}>{item.title}</Link>
            </h2>
            <Facts item={item} />
          </div>
        </header>
      )}
      {isNamed && item.description && <p>{item.description}</p>}
      {names.length > 0 && <FieldList of={item.raw} names={names} depth={0} />}
      <Actions item={item} />
      {records.length > 1 && <p className="muted">The first of {records.length.toLocaleString("en")} results.</p>}
    </article>
  );
}
