import { allowedUrl, formatValue, type Options } from "../_shared/index.js";
import { type Coords, GridLayer, type Layer, TileLayer } from "./leaflet.js";

export const MAX_ZOOM = 19;
const OPEN_STREET_MAP = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const OPEN_STREET_MAP_CREDIT = '<a href="https://www.openstreetmap.org/copyright">© OpenStreetMap contributors</a>';

/** A tile's address, if the page may load it. Services often write {s} for a subdomain and {r} for sharper tiles. */
function tileUrl(template: string, { x, y, z }: Pick<Coords, "x" | "y" | "z">): string | undefined {
  const parts = { x, y, z, s: "a", r: "" };
  return allowedUrl(template.replace(/\{([xyzsr])\}/g, (_, name: keyof typeof parts) => String(parts[name])));
}

/** Leaflet takes a credit as HTML. */
function asHtml(text: string): string {
  return Object.assign(document.createElement("span"), { textContent: text }).innerHTML;
}

/** A plain grid that moves with the map, and over it tiles where their host is allowed. */
export function backdropOf({ tiles, attribution }: Options): Layer[] {
  const grid = new GridLayer({ className: "map-grid" });
  const template = typeof tiles === "string" ? tiles : OPEN_STREET_MAP;
  const first = tiles !== false && tileUrl(template, { x: 0, y: 0, z: 0 });
  if (!first) return [grid];
  const credit = asHtml(formatValue(attribution) || new URL(first).host);
  const layer = new TileLayer(template, {
    className: "map-tiles",
    maxZoom: MAX_ZOOM,
    attribution: template === OPEN_STREET_MAP ? OPEN_STREET_MAP_CREDIT : credit,
  });
  layer.getTileUrl = (coords) => tileUrl(template, coords) ?? "";
  return [grid, layer];
}
