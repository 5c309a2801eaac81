import type { ReactNode } from "react";
import { allowedUrl, formatValue, Link, type Options } from "../_shared/index.js";
import { type Camera, type Size, scaleOf, TILE, worldPixels } from "./geometry.js";

const OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";

interface Props {
  readonly camera: Camera;
  readonly size: Size;
  readonly options: Options;
}

interface Tile {
  key: string;
  url: string;
  left: number;
  top: number;
}

/** The tiles in view that the page may load. `left` and `top` are the view's corner in the world's pixels. */
function tilesOf(
  template: string,
  zoom: number,
  { left, top, width, height }: Size & { left: number; top: number },
): Tile[] {
  const count = 2 ** zoom;
  const tiles: Tile[] = [];
  for (let y = Math.max(0, Math.floor(top / TILE)); y < count && y * TILE < top + height; y++) {
    for (let x = Math.floor(left / TILE); x * TILE < left + width; x++) {
      const parts = { z: zoom, x: ((x % count) + count) % count, y };
      const url = allowedUrl(template.replace(/\{([zxy])\}/g, (_, name: keyof typeof parts) => String(parts[name])));
      if (url) tiles.push({ key: `${zoom}/${x}/${y}`, url, left: x * TILE - left, top: y * TILE - top });
    }
  }
  return tiles;
}

/** A grid that moves with the map, tiles over it where their host is allowed, and the scale. */
export function Backdrop({ camera, size, options }: Props): ReactNode {
  const world = worldPixels(camera.zoom);
  const left = Math.round(camera.x * world - size.width / 2);
  const top = Math.round(camera.y * world - size.height / 2);
  const template = typeof options.tiles === "string" ? options.tiles : OPEN_STREET_MAP;
  const tiles =
    options.tiles === false
      ? []
      : tilesOf(template, camera.zoom, { width: size.width, height: size.height, left, top });
  const { metres, pixels } = scaleOf(camera);
  return (
    <>
      <div className="map-grid" style={{ backgroundPosition: `${-left % TILE}px ${-top % TILE}px` }}>
        {tiles.map(({ key, url, ...style }) => (
          <img
            key={key}
            src={url}
            alt=""
            style={style}
            draggable={false}
            onError={(event) => {
              event.currentTarget.hidden = true;
            }}
          />
        ))}
      </div>
      <span className="map-scale" style={{ width: pixels }}>
        {metres < 1000 ? `${metres} m` : `${metres / 1000} km`}
      </span>
      {tiles.length > 0 && (
        <span className="map-credit">
          {template === OPEN_STREET_MAP ? (
            <Link href="https://www.openstreetmap.org/copyright">© OpenStreetMap contributors</Link>
          ) : (
            formatValue(options.attribution) || `Tiles: ${new URL(tiles[0]?.url ?? template).host}`
          )}
        </span>
      )}
    </>
  );
}
