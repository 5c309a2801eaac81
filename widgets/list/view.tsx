import { type ReactNode, useMemo, useState } from "react";
import {
  Actions,
  Headline,
  itemsOf,
  Picture,
  pageSizeOf,
  rowKeys,
  ShowMore,
  type ViewProps,
  WithPanel,
} from "../_shared/index.js";
import { excerptOf } from "../ui/index.js";
import "./list.css";

export function ListView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options, { badges: true }), [data, options]);
  const keys = useMemo(() => rowKeys(items.map(({ raw }) => raw)), [items]);
  const size = pageSizeOf(options, 8);
  const [count, setCount] = useState(0);
  const shown = items.slice(0, Math.max(count, size));
  const hasPictures = shown.some(({ image }) => image);
  return (
    <div className="list">
      <ul>
        {shown.map((item) => (
          <li key={keys.get(item.raw)}>
            <WithPanel>
              {hasPictures && <Picture src={item.image} />}
              <div className="about">
                <Headline item={item} />
                {item.description && (
                  <p>
                    <bdi>{excerptOf(item.description, 180)}</bdi>
                  </p>
                )}
              </div>
              <Actions item={item} />
            </WithPanel>
          </li>
        ))}
      </ul>
      <ShowMore shown={shown.length} loaded={items.length} step={size} onShow={setCount} />
    </div>
  );
}
