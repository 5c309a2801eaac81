import type { Item } from "../_shared/index.js";

export interface Spot {
  readonly lat: number;
  readonly lng: number;
}

export type Place = Item & Spot;

/** The south-west and north-east corners of the spots. They leave out the widest empty stretch, so east may pass 180°. */
export function cornersOf(spots: readonly Spot[]): [[number, number], [number, number]] {
  const lngs = spots.map(({ lng }) => lng).sort((a, b) => a - b);
  let [west, gap] = [0, 0];
  lngs.forEach((lng, index) => {
    const before = lngs[index - 1] ?? (lngs.at(-1) ?? lng) - 360;
    if (lng - before > gap) [west, gap] = [lng, lng - before];
  });
  return [
    [spots.reduce((least, { lat }) => Math.min(least, lat), 90), west],
    [spots.reduce((most, { lat }) => Math.max(most, lat), -90), west + (360 - gap)],
  ];
}

/** The world repeats sideways. This is the copy of a spot that is nearest to a longitude. */
export function copyNear({ lat, lng }: Spot, middle: number): Spot {
  return { lat, lng: lng + 360 * Math.round((middle - lng) / 360) };
}
