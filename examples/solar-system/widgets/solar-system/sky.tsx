import type { ReactNode } from "react";
import { LOOKS, type Look } from "./looks.js";

/** How flat the orbits look, seen from a little above. */
const SLANT = 0.44;
const STARS = Array.from({ length: 240 }, (_, n) => ({
  cx: Math.sin(n * n * 12.9) * 460 * Math.cos(n * 0.37),
  cy: ((n * 137.5) % 640) - 320,
  r: 0.4 + (n % 5) * 0.18,
  opacity: 0.25 + (n % 7) * 0.1,
}));

function positionOf({ place: [orbit, degrees] }: Look): [number, number] {
  const angle = (degrees * Math.PI) / 180;
  return [orbit * Math.cos(angle), orbit * Math.sin(angle) * SLANT];
}

/** The far half of the rings goes behind the planet, and the near half before it. */
function Rings({ near, tilt }: { near?: boolean; tilt: number }): ReactNode {
  const half = (radius: number): string => `M${-radius} 0A${radius} ${radius} 0 0 ${near ? 0 : 1} ${radius} 0`;
  return (
    <g transform={`rotate(${tilt}) scale(1 0.3)`} fill="none">
      <path d={half(137)} stroke="#9c8a6877" strokeWidth={26} />
      <path d={half(172)} stroke="#e3d0a4ee" strokeWidth={42} />
      <path d={half(213)} stroke="#bfac86cc" strokeWidth={24} />
    </g>
  );
}

function Globe({ name, look }: { name: string; look: Look }): ReactNode {
  const [x, y] = positionOf(look);
  const stops = look.bands.split(" ").map((color, n, all) => ({ color, offset: n / (all.length - 1) }));
  return (
    <g transform={`scale(${look.place[2] / 100})`}>
      <linearGradient id={name} x2={0} y2={1}>
        {stops.map(({ color, offset }) => (
          <stop key={offset} offset={offset} stopColor={color} />
        ))}
      </linearGradient>
      {look.rings && <Rings tilt={look.tilt} />}
      <g transform={`rotate(${look.tilt})`} clipPath="url(#disc)">
        <circle r={100} fill={`url(#${name})`} />
        {Object.entries(look.marks ?? {}).map(([color, path]) => (
          <path key={color} d={path} fill={color} />
        ))}
      </g>
      <circle r={100.5} fill="url(#night)" transform={`rotate(${(Math.atan2(y, x) * 180) / Math.PI})`} />
      {look.rings && <Rings near tilt={look.tilt} />}
    </g>
  );
}

/** The picture. CSS moves the camera, so that it can honour a wish for less motion. */
export function Sky({ chosen, choose }: { chosen: string; choose(name: string): void }): ReactNode {
  const target = LOOKS[chosen];
  const [x, y] = target ? positionOf(target) : [0, 0];
  const zoom = target ? (target.rings ? 120 : 150) / target.place[2] : 1;
  return (
    <svg viewBox="-400 -190 800 380" role="img" aria-label={target ? `${chosen}, close up` : "The Sun and the planets"}>
      <clipPath id="disc">
        <circle r={100} />
      </clipPath>
      <radialGradient id="night" cx={0.2} r={0.85}>
        <stop offset={0.35} stopColor="#04060f00" />
        <stop offset={0.7} stopColor="#04060f77" />
        <stop offset={1} stopColor="#04060ff0" />
      </radialGradient>
      <radialGradient id="sun">
        <stop offset={0.1} stopColor="#fffdf0" />
        <stop offset={0.28} stopColor="#ffd05e" />
        <stop offset={0.31} stopColor="#ff9d3388" />
        <stop offset={0.55} stopColor="#ff7a1f22" />
        <stop offset={1} stopColor="#ff7a1f00" />
      </radialGradient>
      <g className="camera" fill="#fff" style={{ transform: `scale(${target ? 1.3 : 1})` }}>
        {STARS.map((star) => (
          <circle key={star.cy} {...star} />
        ))}
      </g>
      <g className="camera" style={{ transform: `translate(${-x * zoom}px, ${-y * zoom}px) scale(${zoom})` }}>
        {Object.values(LOOKS).map(({ place: [orbit] }) => (
          <ellipse key={orbit} className="orbit" rx={orbit} ry={orbit * SLANT} />
        ))}
        <circle r={104} fill="url(#sun)" />
        {Object.entries(LOOKS).map(([name, look]) => (
          // biome-ignore lint/a11y/noStaticElementInteractions: the radio buttons below do the same by keyboard.
          <g key={name} data-planet={name} transform={`translate(${positionOf(look)})`} onClick={() => choose(name)}>
            <circle r={look.place[2] + 14} fill="transparent" />
            <Globe name={name} look={look} />
            <text y={look.place[2] + 16} opacity={target ? 0 : 1}>
              {name}
            </text>
          </g>
        ))}
      </g>
    </svg>
  );
}
