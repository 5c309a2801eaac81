import { type ReactNode, useMemo, useState } from "react";
import { Actions, clip, Facts, itemsOf, Link, numberOf, Picture, type ViewProps } from "../_shared/index.js";
import "./list.css";

export function ListView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const size = Math.min(Math.max(Math.floor(numberOf(options.pageSize) ?? 8), 1), 100);
  const [pages, setPages] = useState(1);
  const shown = items.slice(0, pages * size);
  const hasPictures = shown.some(({ image }) => image);
  return (
    <div className="list">
      <ul>
        {shown.map((item) => (
          <li key={item.index}>
            {hasPictures && <Picture src={item.image} />}
            <div className="about">
              <h2>
                <Link href={item.link}>{item.title}</Link>
              </h2>
              <Facts item={item} />
              {item.description && <p>{clip(item.description, 180)}</p>}
            </div>
            <Actions item={item} />
          </li>
        ))}
      </ul>
      {items.length > size && (
        <footer>
          <p role="status" className="muted">
            {shown.length} of {items.length.toLocaleString("en")}
          </p>
          <button
            type="button"
            className="button"
            aria-disabled={shown.length === items.length}
            onClick={() => setPages(pages + 1)}
          >
            Show more
          </button>
        </footer>
      )}
    </div>
  );
}
