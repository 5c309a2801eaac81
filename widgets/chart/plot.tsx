import {
  type CSSProperties,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from "react";
import { clip } from "../_shared/index.js";
import { useFormat, useLabels } from "../ui/index.js";
import { Legend } from "./legend.js";
import { Marks } from "./marks.js";
import { type Chart, ticksOf } from "./series.js";
import { amountOf, namesFor, shortNumbers } from "./wording.js";

const HEIGHT = 240;
const TOP = 10;
const BOTTOM = HEIGHT - 26;
const LETTER = 7;
const KEY_STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity };

function ticksFor({ type, series }: Chart): number[] {
  const numbers = series.flatMap(({ values }) => values.filter((value) => value !== undefined));
  // A bar's length stands for its value only if it starts at zero.
  if (type === "bar") numbers.push(0);
  return ticksOf(
    numbers.reduce((a, b) => Math.min(a, b)),
    numbers.reduce((a, b) => Math.max(a, b)),
  );
}

/** An ellipsis takes a letter's room itself. */
const fitted = (text: string, room: number): string => (text.length > room + 1 ? clip(text, room) : text);

/** Beside the cursor, on the side with more room. On a phone that is the far edge. */
function tipAt(x: number, width: number): CSSProperties {
  if (width < 480) return x > width / 2 ? { left: 0 } : { right: 0 };
  return x > width / 2 ? { right: width - x + 12 } : { left: x + 12 };
}

/** Bars or lines on two axes, drawn at the frame's own width so that text keeps its size. */
export function Plot({ chart }: { chart: Chart }): ReactNode {
  const { type, labels, series } = chart;
  const label = useLabels();
  const format = useFormat();
  const box = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(320);
  const [active, setActive] = useState<number>();
  useLayoutEffect(() => {
    const sizes = new ResizeObserver(([entry]) => entry && setWidth(entry.contentRect.width));
    if (box.current) sizes.observe(box.current);
    return () => sizes.disconnect();
  }, []);
  const ticks = useMemo(() => ticksFor(chart), [chart]);
  const names = useMemo(() => namesFor(labels, format), [labels, format]);
  const texts = useMemo(() => labels.map(names.short), [labels, names]);

  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const short = shortNumbers(chart, format, 6);
  const left = Math.max(...ticks.map((tick) => short.format(tick).length)) * LETTER + 14;
  const band = Math.max(width - left, 1) / labels.length;
  const x = (place: number): number => left + (place + 0.5) * band;
  const y = (value: number): number => BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
  const longest = texts.reduce((most, text) => Math.max(most, text.length), 1);
  // Dates and a line's labels can be skipped, but each bar wants its own, however short.
  const letters = names.areDates ? longest + 1 : Math.min(longest, type === "bar" ? 4 : 12);
  const every = Math.ceil((letters * LETTER + 8) / band);
  const room = Math.floor((band * every - 4) / LETTER);
  const hasText = (place: number): boolean =>
    place % every === Math.floor((every - 1) / 2) && x(place) + (letters * LETTER) / 2 <= width + 8;

  const pick = (place: number): void => setActive(Math.max(0, Math.min(labels.length - 1, place)));
  const point = ({ clientX, currentTarget }: PointerEvent): void =>
    pick(Math.floor((clientX - currentTarget.getBoundingClientRect().left - left) / band));
  function onKeyDown(event: KeyboardEvent): void {
    const step = KEY_STEPS[event.key];
    if (event.key === "Escape") setActive(undefined);
    if (!step) return;
    event.preventDefault();
    pick((active ?? -1) + step);
  }

  const subject = { series: series.map(({ name }) => label(name)).join(", "), x: label(chart.x) };
  const shown = active !== undefined && active < labels.length ? active : undefined;
  return (
    <div ref={box} className="plot" dir="ltr">
      <svg
        width={width}
        height={HEIGHT}
        role="img"
        aria-label={label(type === "bar" ? "Bar chart of {series} by {x}" : "Line chart of {series} by {x}", subject)}
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys read out its values
        tabIndex={0}
        onKeyDown={onKeyDown}
        onPointerDown={point}
        onPointerMove={point}
        onPointerLeave={({ pointerType }) => pointerType === "mouse" && setActive(undefined)}
        onBlur={() => setActive(undefined)}
      >
        {ticks.map((tick) => (
          <g key={tick}>
            <line x1={left} x2={width} y1={y(tick)} y2={y(tick)} />
            <text x={left - 8} y={y(tick) + 4} textAnchor="end">
              {short.format(tick)}
            </text>
          </g>
        ))}
        {[...texts.keys()].filter(hasText).map((place) => (
          <text key={place} x={x(place)} y={HEIGHT - 6} textAnchor="middle">
            {fitted(texts[place] ?? "", room)}
          </text>
        ))}
        {shown !== undefined && (
          <line x1={x(shown)} x2={x(shown)} y1={TOP} y2={BOTTOM} strokeWidth={type === "bar" ? band : 2} />
        )}
        <Marks chart={chart} scales={{ band, x, y }} active={shown} />
      </svg>
      <div role="status">
        {shown !== undefined && (
          <div className="plot-tip" style={tipAt(x(shown), width)}>
            <p>{names.whole(labels[shown] ?? "")}</p>
            <Legend
              entries={series.map((one) => {
                const value = one.values[shown];
                const figure = value === undefined ? "–" : amountOf(value, one, format);
                return { name: label(one.name), color: one.color, figures: [figure] };
              })}
            />
          </div>
        )}
      </div>
    </div>
  );
}
