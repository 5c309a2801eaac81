import { type KeyboardEvent, type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { Actions, type Item, itemsOf, Link, Picture, type ViewProps, WrongShape } from "../_shared/index.js";
import { Byline, IconButton, useFirst } from "../carousel/parts.js";
import { Markdown, useLabels } from "../ui/index.js";
import "./album.css";

export function AlbumView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const [shown, more] = useFirst(items, 12, 24);
  const [place, setPlace] = useState<{ index: number; open: boolean }>();
  const grid = useRef<HTMLUListElement>(null);

  useEffect(() => {
    const tiles = grid.current?.querySelectorAll("button");
    if (place && tiles) tiles[Math.min(place.index, tiles.length - 1)]?.focus();
  }, [place]);

  if (!items.some((item) => item.image)) return <WrongShape needs="a list with pictures" data={data} />;
  const opened = place?.open && items[place.index];
  if (opened) return <Viewer item={opened} count={items.length} go={(index, open) => setPlace({ index, open })} />;
  return (
    <>
      <ul ref={grid} className="album">
        {shown.map((item) => (
          <li key={item.index}>
            <button type="button" className="bare-button" onClick={() => setPlace({ index: item.index, open: true })}>
              <Picture src={item.image} />
              <span className="few-lines">{item.title}</span>
              <Byline item={{ ...item, rating: undefined, price: undefined }} />
            </button>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

interface ViewerProps {
  readonly item: Item;
  readonly count: number;
  readonly go: (index: number, open: boolean) => void;
}

/** Takes the grid's place. An overlay would be centred in a frame that may be taller than the screen. */
function Viewer({ item, count, go }: ViewerProps): ReactNode {
  const label = useLabels();
  const viewer = useRef<HTMLElement>(null);
  useEffect(() => viewer.current?.focus(), []);
  const step = (by: number): void => go((item.index + by + count) % count, true);
  const close = (): void => go(item.index, false);

  function onKeyDown(event: KeyboardEvent): void {
    if (event.target instanceof Element && event.target.closest(".action-panel")) return;
    if (event.key === "Escape") close();
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    // The focused link or action may not exist on the next picture.
    viewer.current?.focus();
    step((event.key === "ArrowLeft") === event.currentTarget.matches(":dir(rtl)") ? 1 : -1);
  }

  return (
    <section
      ref={viewer}
      className="album-viewer"
      aria-label={label("Picture viewer")}
      tabIndex={-1}
      onKeyDown={onKeyDown}
    >
      <div className="album-bar">
        <span className="ui-muted" role="status">
          {label("{number} of {count}", { number: item.index + 1, count })}
        </span>
        <IconButton icon="back" label="Previous picture" spent={count < 2} onClick={() => step(-1)} />
        <IconButton icon="forward" label="Next picture" spent={count < 2} onClick={() => step(1)} />
        <IconButton icon="close" label="Back to all pictures" onClick={close} />
      </div>
      <Picture src={item.image} alt={item.title} />
      <h2 className="item-title">
        <Link href={item.link}>{item.title}</Link>
      </h2>
      <Byline item={item} />
      {item.description && <Markdown text={item.description} />}
      <div className="album-actions">
        <Actions key={item.index} item={item} />
      </div>
    </section>
  );
}
