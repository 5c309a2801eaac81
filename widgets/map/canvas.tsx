import { useDisplayMode, useOpenLink } from "gptserve/widget";
import { type KeyboardEvent, type MouseEvent, type PointerEvent, type ReactNode, useEffect, useRef } from "react";
import type { Options } from "../_shared/index.js";
import { IconButton } from "../carousel/parts.js";
import { useLabels } from "../ui/index.js";
import { MAX_ZOOM } from "./backdrop.js";
import { Markers } from "./markers.js";
import { copyNear, type Place } from "./places.js";
import { showAll, useLeaflet } from "./use-leaflet.js";

interface Props {
  readonly places: readonly Place[];
  readonly chosen: Place | undefined;
  readonly choose: (place: Place | undefined) => void;
  readonly options: Options;
}

export function Canvas({ places, chosen, choose, options }: Props): ReactNode {
  const label = useLabels();
  const openLink = useOpenLink();
  const element = useRef<HTMLDivElement>(null);
  const map = useLeaflet(element, places, options);
  // Inline, the wheel and a single finger are left to scroll the conversation.
  const ownsGestures = useDisplayMode()[0] === "fullscreen";
  useEffect(() => void map?.scrollWheelZoom[ownsGestures ? "enable" : "disable"](), [map, ownsGestures]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new choice may pull the map back to its marker
  useEffect(() => {
    if (map && chosen) map.panInside(copyNear(chosen, map.getCenter().lng), { padding: [32, 32], animate: false });
  }, [map, chosen?.index]);

  function open(group: readonly Place[]): void {
    if (!map) return;
    const [first] = group;
    const isOneSpot = group.every(({ lat, lng }) => lat === first?.lat && lng === first.lng);
    if (isOneSpot || map.getZoom() === MAX_ZOOM) {
      // These places never come apart, so each press takes the next.
      choose(group[(chosen ? group.indexOf(chosen) + 1 : 0) % group.length]);
      return;
    }
    element.current?.focus({ preventScroll: true });
    const before = map.getZoom();
    showAll(map, group, MAX_ZOOM);
    if (map.getZoom() <= before) map.setZoom(before + 1);
  }

  function onPointerDown({ pointerType }: PointerEvent): void {
    map?.dragging[pointerType !== "touch" || ownsGestures ? "enable" : "disable"]();
  }

  /** Leaflet hears keys only while the map itself has the focus, and a focused marker may leave the view. */
  function onKeyDown({ key }: KeyboardEvent): void {
    if (/^(Arrow|[-+=]$)/.test(key)) element.current?.focus({ preventScroll: true });
  }

  /** The frame may not follow the links of Leaflet's credits itself. */
  function onClick(event: MouseEvent): void {
    const link = event.target instanceof Element && event.target.closest("a");
    if (!link) return;
    event.preventDefault();
    openLink(link.href).catch(() => {});
  }

  /** A quick second press on a marker takes the next place, and must not zoom as well. */
  const onDoubleClick = (event: MouseEvent): void => {
    if (event.target instanceof Element && event.target.closest(".map-marker")) event.stopPropagation();
  };

  return (
    <div
      className="map-frame"
      dir="ltr"
      data-gestures={ownsGestures ? "map" : "page"}
      onPointerDownCapture={onPointerDown}
      onKeyDownCapture={onKeyDown}
      onClickCapture={onClick}
      onDoubleClickCapture={onDoubleClick}
    >
      <div
        ref={element}
        className="map-canvas"
        role="application"
        aria-label={label("Map. Arrow keys move it; plus and minus zoom.")}
      />
      {map && (
        <>
          <Markers map={map} places={places} chosen={chosen} open={open} />
          <div className="map-zoom">
            <IconButton icon="plus" label="Zoom in" spent={map.getZoom() === MAX_ZOOM} onClick={() => map.zoomIn()} />
            <IconButton icon="minus" label="Zoom out" spent={map.getZoom() === 0} onClick={() => map.zoomOut()} />
            <IconButton icon="frame" label="Show all places" onClick={() => showAll(map, places)} />
          </div>
        </>
      )}
      {!ownsGestures && <p className="map-hint">{label("Use two fingers to move the map")}</p>}
    </div>
  );
}
