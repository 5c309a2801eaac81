import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { Actions, itemsOf, Link, Picture, type ViewProps } from "../_shared/index.js";
import { useLabels } from "../ui/index.js";
import { excerptOf } from "../ui/value.js";
import { Byline, IconButton, useFirst } from "./parts.js";
import "./carousel.css";

export function CarouselView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const [shown, more] = useFirst(items, 30);
  const track = useRef<HTMLElement>(null);
  const [ends, setEnds] = useState({ start: true, end: true });
  const pictured = items.some((item) => item.image);

  useEffect(() => {
    const element = track.current;
    if (!element?.firstElementChild) return;
    const measure = (): void => {
      // From right to left, scrollLeft is negative.
      const passed = Math.abs(element.scrollLeft);
      setEnds({ start: passed < 2, end: passed + element.clientWidth > element.scrollWidth - 2 });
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

  function turn(way: number): void {
    const element = track.current;
    element?.scrollBy({ left: (element.matches(":dir(rtl)") ? -way : way) * element.clientWidth * 0.7 });
  }

  return (
    <>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys scroll it once it has the focus */}
      <section ref={track} className="carousel" aria-label={label("Cards")} tabIndex={0}>
        <ul>
          {shown.map((item) => (
            <li key={item.index}>
              {pictured && <Picture src={item.image} />}
              <h2 className="item-title few-lines">
                <Link href={item.link}>{item.title}</Link>
              </h2>
              <Byline item={item} />
              {item.description && (
                <p className="few-lines" dir="auto">
                  {excerptOf(item.description, 300)}
                </p>
              )}
              <Actions item={item} />
            </li>
          ))}
        </ul>
        {more}
      </section>
      {!(ends.start && ends.end) && (
        <div className="carousel-steps">
          <span className="ui-muted">{label("{count} items", { count: items.length })}</span>
          <IconButton icon="back" label="Previous cards" spent={ends.start} onClick={() => turn(-1)} />
          <IconButton icon="forward" label="Next cards" spent={ends.end} onClick={() => turn(1)} />
        </div>
      )}
    </>
  );
}
