import type { ReactNode } from "react";
import { createPortal } from "react-dom";
import { useFormat, useLabels } from "../ui/index.js";
import type { LeafletMap, Point } from "./leaflet.js";
import { copyNear, type Place, type Spot } from "./places.js";

interface Cluster {
  readonly spot: Spot;
  readonly point: Point;
  /** The first member's number in the list. */
  readonly number: number;
  readonly members: [Place, ...Place[]];
}

/** The places in view, with those that would overlap joined. The view's size, not the data's, bounds their number. */
function clustersOf(places: readonly Place[], map: LeafletMap): Cluster[] {
  const reach = places.length > 100 ? 60 : 44;
  const [size, middle] = [map.getSize(), map.getCenter().lng];
  const clusters: Cluster[] = [];
  places.forEach((place, index) => {
    const spot = copyNear(place, middle);
    const point = map.latLngToContainerPoint(spot);
    const { x, y } = point;
    if (x < 0 || y < 0 || x > size.x || y > size.y) return;
    const near = clusters.find((other) => Math.abs(other.point.x - x) < reach && Math.abs(other.point.y - y) < reach);
    if (near) near.members.push(place);
    else clusters.push({ spot, point, number: index + 1, members: [place] });
  });
  return clusters;
}

interface Props {
  readonly map: LeafletMap;
  readonly places: readonly Place[];
  readonly chosen: Place | undefined;
  readonly open: (group: readonly Place[]) => void;
}

/** Buttons in Leaflet's pane for markers, which moves with the map. React draws them, so a title is never HTML. */
export function Markers({ map, places, chosen, open }: Props): ReactNode {
  const label = useLabels();
  const format = useFormat();
  const markers = clustersOf(places, map).map(({ spot, point, number, members }) => {
    const isAlone = members.length === 1;
    const isActive = chosen !== undefined && members.includes(chosen);
    const { title } = isActive ? chosen : members[0];
    const { x, y } = map.latLngToLayerPoint(spot);
    const count = format.number(members.length);
    const groupName = label(isActive ? "{title}, one of {count} places" : "{count} places", { title, count });
    return (
      <button
        key={number}
        style={{ left: x, top: y }}
        type="button"
        className={isAlone ? "map-marker" : "map-marker map-group"}
        aria-label={isAlone ? `${number}. ${title}` : `×${isActive ? `${count} ` : ""}${groupName}`}
        aria-current={isActive}
        onClick={() => open(members)}
      >
        <span className="map-mark">{isAlone ? number : `×${count}`}</span>{" "}
        {(isActive || isAlone) && (
          // It leans towards the middle, so that it stays in view at the edges.
          <span
            className={places.length <= 12 ? "map-label map-standing" : "map-label"}
            style={{ translate: `${(-100 * point.x) / (map.getSize().x || 1)}%` }}
          >
            {title}
          </span>
        )}
      </button>
    );
  });
  return createPortal(markers, map.getPanes().markerPane);
}
