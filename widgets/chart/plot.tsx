import { useLocale } from "gptserve/widget";
import { type ReactNode, useLayoutEffect, useRef, useState } from "react";
import { clip, formatValue } from "../_shared/index.js";
import { type Chart, ticksOf } from "./series.js";

const HEIGHT = 240;
const TOP = 10;
const BOTTOM = HEIGHT - 26;
const LETTER = 7;

/** Bars or lines on two axes, drawn at the frame's own width so that text keeps its size. */
export function Plot({ chart: { type, x: xName, labels, series } }: { chart: Chart }): ReactNode {
  const locale = useLocale();
  const box = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(320);
  useLayoutEffect(() => {
    const sizes = new ResizeObserver(([entry]) => entry && setWidth(entry.contentRect.width));
    if (box.current) sizes.observe(box.current);
    return () => sizes.disconnect();
  }, []);

  // A bar's length stands for its value only if it starts at zero.
  const numbers = [
    ...series.flatMap(({ values }) => values.filter((value) => value !== undefined)),
    ...(type === "bar" ? [0] : []),
  ];
  const ticks = ticksOf(
    numbers.reduce((a, b) => Math.min(a, b)),
    numbers.reduce((a, b) => Math.max(a, b)),
  );
  const [low = 0, high = 1] = [ticks[0], ticks.at(-1)];
  const short = new Intl.NumberFormat(locale, { notation: "compact", maximumSignificantDigits: 6 });
  const left = Math.max(...ticks.map((tick) => short.format(tick).length)) * LETTER + 12;
  const band = Math.max(width - left, 1) / labels.length;
  const x = (place: number): number => left + (place + 0.5) * band;
  const y = (value: number): number => BOTTOM - ((value - low) / (high - low)) * (BOTTOM - TOP);
  const longest = labels.reduce((most, label) => Math.max(most, label.length), 1);
  // A line's labels can be skipped, but each bar wants its own, however short.
  const every = Math.ceil((Math.min(longest, type === "bar" ? 4 : 12) * LETTER + 8) / band);
  const room = Math.floor((band * every - 4) / LETTER);
  const bar = Math.min((band * 0.72) / series.length, 48);
  const places = labels.map((_, place) => place);

  return (
    <div ref={box}>
      <svg
        width={width}
        height={HEIGHT}
        role="img"
        aria-label={`${type === "bar" ? "Bar" : "Line"} chart of ${series.map(({ name }) => name).join(", ")} by ${xName}`}
      >
        {ticks.map((tick) => (
          <g key={tick}>
            <line x1={left} x2={width} y1={y(tick)} y2={y(tick)} />
            <text x={left - 8} y={y(tick) + 4} textAnchor="end">
              {short.format(tick)}
            </text>
          </g>
        ))}
        {places
          .filter((place) => place % every === Math.floor((every - 1) / 2))
          .map((place) => (
            <text key={place} x={x(place)} y={HEIGHT - 6} textAnchor="middle">
              {clip(labels[place] ?? "", room)}
            </text>
          ))}
        {series.map(({ name, color, values }, order) => {
          const points = values.flatMap((value, place) => (value === undefined ? [] : { value, place }));
          const path = points.map(
            ({ value, place }) =>
              `${values[place - 1] === undefined ? "M" : "L"}${x(place).toFixed(1)} ${y(value).toFixed(1)}h0`,
          );
          return (
            <g key={color} fill={color}>
              {type === "line" && <path d={path.join("")} stroke={color} />}
              {(type === "bar" || band >= 12) &&
                points.map(({ value, place }) => {
                  const tip = `${labels[place]}, ${name}: ${formatValue(value)}`;
                  return type === "line" ? (
                    <circle key={place} cx={x(place)} cy={y(value)} r={3.5}>
                      <title>{tip}</title>
                    </circle>
                  ) : (
                    <rect
                      key={place}
                      x={x(place) + (order - series.length / 2 + 0.05) * bar}
                      y={Math.min(y(value), y(0))}
                      width={bar * 0.9}
                      height={Math.abs(y(value) - y(0))}
                      rx={Math.min(3, bar / 4)}
                    >
                      <title>{tip}</title>
                    </rect>
                  );
                })}
            </g>
          );
        })}
      </svg>
    </div>
  );
}
