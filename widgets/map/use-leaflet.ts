import { type RefObject, useLayoutEffect, useReducer, useRef, useState } from "react";
import type { Options } from "../_shared/index.js";
import { backdropOf, MAX_ZOOM } from "./backdrop.js";
import { LeafletMap, Scale } from "./leaflet.js";
import { cornersOf, type Spot } from "./places.js";

const MAX_FIT_ZOOM = 15;

/** Shows the spots as closely as they fit, clear of the buttons on the right. */
export function showAll(map: LeafletMap, spots: readonly Spot[], maxZoom = MAX_FIT_ZOOM): void {
  map.fitBounds(cornersOf(spots), { paddingTopLeft: [36, 36], paddingBottomRight: [72, 48], maxZoom, animate: false });
}

/** A map in the element, fitted to the spots that it starts with. The caller is drawn again after each move. */
export function useLeaflet(
  element: RefObject<HTMLElement | null>,
  spots: readonly Spot[],
  { tiles, attribution }: Options,
): LeafletMap | undefined {
  const [map, setMap] = useState<LeafletMap>();
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const first = useRef(spots).current;

  useLayoutEffect(() => {
    if (!element.current) return;
    const made = new LeafletMap(element.current, {
      maxZoom: MAX_ZOOM,
      zoomControl: false,
      scrollWheelZoom: false,
      trackResize: false,
      // Leaflet drops a key or a press that comes during an animated zoom.
      zoomAnimation: false,
    });
    made.attributionControl.setPrefix('<a href="https://leafletjs.com">Leaflet</a>');
    new Scale({ imperial: false }).addTo(made);
    showAll(made, first);
    // Until the user moves the map, it stays fitted whatever its size.
    let isMoved = false;
    const sizes = new ResizeObserver(() => {
      const wasMoved = isMoved;
      made.invalidateSize();
      if (!wasMoved) showAll(made, first);
      isMoved = wasMoved;
    });
    sizes.observe(element.current);
    made.on("movestart", () => {
      isMoved = true;
    });
    made.on("moveend zoom", redraw);
    setMap(made);
    return () => {
      sizes.disconnect();
      made.remove();
    };
  }, [element, first]);

  useLayoutEffect(() => {
    if (!map) return;
    const layers = backdropOf({ tiles, attribution }).map((layer) => layer.addTo(map));
    return () => {
      for (const layer of layers) layer.remove();
    };
  }, [map, tiles, attribution]);

  return map;
}
