import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { Actions, itemsOf, Link, Picture, type ViewProps } from "../_shared/index.js";
import { Byline, IconButton, useFirst } from "./parts.js";
import "./carousel.css";

export function CarouselView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const [shown, more] = useFirst(items, 30);
  const track = useRef<HTMLElement>(null);
  const [ends, setEnds] = useState({ start: true, end: true });
  const pictured = items.some((item) => item.image);

  useEffect(() => {
    const element = track.current;
    if (!element?.firstElementChild) return;
    const measure = (): void => {
      const { scrollLeft, clientWidth, scrollWidth } = element;
      setEnds({ start: scrollLeft < 2, end: scrollLeft + clientWidth > scrollWidth - 2 });
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element);
    observer.observe(element.firstElementChild);
    element.addEventListener("scroll", measure);
    return () => {
      observer.disconnect();
      element.removeEventListener("scroll", measure);
    };
  }, []);

  const turn = (way: number): void => track.current?.scrollBy({ left: way * track.current.clientWidth * 0.7 });

  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll it once it has the focus */}
      <section ref={track} className="carousel" aria-label="Cards" tabIndex={0}>
        <ul>
          {shown.map((item) => (
            <li key={item.index}>
              {pictured && <Picture src={item.image} />}
              <h2 className="item-title few-lines">
                <Link href={item.link}>{item.title}</Link>
              </h2>
              <Byline item={item} />
              {item.description && <p className="few-lines">{item.description}</p>}
              <Actions item={item} />
            </li>
          ))}
        </ul>
        {more}
      </section>
      {!(ends.start && ends.end) && (
        <div className="carousel-steps">
          <span className="muted">{items.length} items</span>
          <IconButton icon="left" label="Previous cards" spent={ends.start} onClick={() => turn(-1)} />
          <IconButton icon="right" label="Next cards" spent={ends.end} onClick={() => turn(1)} />
        </div>
      )}
    </>
  );
}
