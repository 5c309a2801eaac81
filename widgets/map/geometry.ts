/** A place on the Web Mercator square: 0 to 1 from west to east, and from north to south. */
export interface Point {
  x: number;
  y: number;
}

export interface Camera extends Point {
  zoom: number;
}

export interface Size {
  width: number;
  height: number;
}

export const TILE = 256;
export const MAX_ZOOM = 19;
const MAX_FIT_ZOOM = 15;
const FIT_MARGIN = 48;
const EQUATOR_METRES = 40_075_017;

const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

export const worldPixels = (zoom: number): number => TILE * 2 ** zoom;

export function project(lat: number, lng: number): Point {
  const y = 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);
  return { x: lng / 360 + 0.5, y: clamp(y, 0, 1) };
}

/** The closest view of all the points. It leaves out the widest empty stretch, so it may span the date line. */
export function cameraFor(points: Point[], size: Size): Camera {
  const xs = points.map(({ x }) => x).sort((a, b) => a - b);
  let west = 0;
  let gap = 0;
  xs.forEach((x, index) => {
    const before = xs[index - 1] ?? (xs.at(-1) ?? x) - 1;
    if (x - before > gap) [west, gap] = [x, x - before];
  });
  const top = points.reduce((least, { y }) => Math.min(least, y), 1);
  const bottom = points.reduce((most, { y }) => Math.max(most, y), 0);
  const room = (pixels: number, span: number): number =>
    Math.max(1, pixels - 2 * FIT_MARGIN) / (TILE * Math.max(span, Number.EPSILON));
  const zoom = Math.floor(Math.log2(Math.min(room(size.width, 1 - gap), room(size.height, bottom - top))));
  return { x: west + (1 - gap) / 2, y: (top + bottom) / 2, zoom: clamp(zoom, 0, MAX_FIT_ZOOM) };
}

/** Pixels from the middle of the view to the nearest copy of a point, as the world repeats sideways. */
export function offsetOf(point: Point, camera: Camera): Point {
  const east = point.x - camera.x;
  const world = worldPixels(camera.zoom);
  return { x: (east - Math.round(east)) * world, y: (point.y - camera.y) * world };
}

export function pan(camera: Camera, right: number, down: number): Camera {
  const world = worldPixels(camera.zoom);
  return { ...camera, x: camera.x + right / world, y: clamp(camera.y + down / world, 0, 1) };
}

/** Zooms by whole steps. The spot at `around`, in pixels from the middle, stays where it is. */
export function zoomBy(camera: Camera, steps: number, around: Point = { x: 0, y: 0 }): Camera {
  const zoom = clamp(camera.zoom + steps, 0, MAX_ZOOM);
  return pan({ ...pan(camera, around.x, around.y), zoom }, -around.x, -around.y);
}

/** A round distance and its length on screen, at the latitude of the middle of the view. */
export function scaleOf(camera: Camera): { metres: number; pixels: number } {
  const perPixel = EQUATOR_METRES / Math.cosh((0.5 - camera.y) * 2 * Math.PI) / worldPixels(camera.zoom);
  const power = 10 ** Math.floor(Math.log10(perPixel * 100));
  const metres = power * ([5, 2].find((step) => step * power <= perPixel * 100) ?? 1);
  return { metres, pixels: metres / perPixel };
}

export interface Cluster extends Point {
  /** Indexes into the points. */
  members: [number, ...number[]];
}

/**
 * The visible points in pixels from the middle, with those that would overlap joined.
 * The size of the view, not of the data, bounds how many there are.
 */
export function clustersOf(points: Point[], camera: Camera, size: Size): Cluster[] {
  const reach = points.length > 100 ? 52 : 30;
  const clusters: Cluster[] = [];
  points.forEach((point, index) => {
    const { x, y } = offsetOf(point, camera);
    if (Math.abs(x) > size.width / 2 || Math.abs(y) > size.height / 2) return;
    const near = clusters.find((other) => Math.abs(other.x - x) < reach && Math.abs(other.y - y) < reach);
    if (near) near.members.push(index);
    else clusters.push({ x, y, members: [index] });
  });
  return clusters;
}
