import { type ReactNode, useEffect, useLayoutEffect, useMemo, useRef, useState } from "react";
import type { Item, Options } from "../_shared/index.js";
import { IconButton } from "../carousel/parts.js";
import { Backdrop } from "./backdrop.js";
import {
  type Camera,
  type Cluster,
  cameraFor,
  clustersOf,
  MAX_ZOOM,
  offsetOf,
  type Point,
  type Size,
  zoomBy,
} from "./geometry.js";
import { useGestures } from "./use-gestures.js";

export type Place = Item & Point;

interface Props {
  readonly places: Place[];
  readonly chosen: Place | undefined;
  readonly choose: (place: Place | undefined) => void;
  readonly options: Options;
}

export function Canvas({ places, chosen, choose, options }: Props): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  const [size, setSize] = useState<Size>({ width: 0, height: 0 });
  const fitted = useMemo(() => cameraFor(places, size), [places, size]);
  // Until the user moves the map, it stays fitted to the places whatever its size.
  const [moved, setMoved] = useState<Camera>();
  const camera = moved ?? fitted;
  const move = (change: (camera: Camera) => Camera): void => setMoved((last) => change(last ?? fitted));
  const gestures = useGestures(move);

  useLayoutEffect(() => {
    const observer = new ResizeObserver(([entry]) => entry && setSize(entry.contentRect));
    if (element.current) observer.observe(element.current);
    return () => observer.disconnect();
  }, []);

  // biome-ignore lint/correctness/useExhaustiveDependencies: only a new choice may pull the map back to its marker
  useEffect(() => {
    if (!chosen) return;
    const { x, y } = offsetOf(chosen, camera);
    const inView = Math.abs(x) < size.width / 2 - 24 && Math.abs(y) < size.height / 2 - 24;
    if (!inView) setMoved({ x: chosen.x, y: chosen.y, zoom: camera.zoom });
  }, [chosen?.index]);

  function open({ members }: Cluster): void {
    const group = members.flatMap((index) => places[index] ?? []);
    const closer = cameraFor(group, size);
    if (group.length === 1 || camera.zoom === MAX_ZOOM) {
      // Places at one spot never come apart, so each press takes the next.
      choose(group[(chosen ? group.indexOf(chosen) + 1 : 0) % group.length]);
      return;
    }
    element.current?.focus();
    setMoved({ ...closer, zoom: closer.zoom > camera.zoom ? closer.zoom : Math.min(MAX_ZOOM, camera.zoom + 2) });
  }

  return (
    <div
      ref={element}
      className="map-canvas"
      role="application"
      // biome-ignore lint/a11y/noNoninteractiveTabindex: the keys move the map once it has the focus
      tabIndex={0}
      aria-label="Map. Arrow keys move it; plus and minus zoom."
      {...gestures}
    >
      {size.width > 0 && <Backdrop camera={camera} size={size} options={options} />}
      {clustersOf(places, camera, size).map((cluster) => {
        const { x, y, members } = cluster;
        const alone = members.length === 1;
        const active = members.some((index) => places[index] === chosen);
        const title = (active ? chosen : places[members[0]])?.title;
        const mark = alone ? String(members[0] + 1) : `×${members.length}`;
        const groupName = active ? `${mark} ${title}, one of ${members.length} places` : `${mark} places`;
        return (
          <button
            key={members[0]}
            type="button"
            className={alone ? "map-marker" : "map-marker map-group"}
            style={{ left: size.width / 2 + x, top: size.height / 2 + y }}
            aria-label={alone ? `${mark}. ${title}` : groupName}
            aria-current={active}
            onClick={() => open(cluster)}
          >
            {mark}{" "}
            {(active || (alone && places.length <= 12)) && (
              // It leans towards the middle, so that it stays in view at the edges.
              <span className="map-label" style={{ translate: `${-50 - (100 * x) / (size.width || 1)}%` }}>
                {title}
              </span>
            )}
          </button>
        );
      })}
      <div className="map-zoom">
        <IconButton
          icon="plus"
          label="Zoom in"
          spent={camera.zoom === MAX_ZOOM}
          onClick={() => move((last) => zoomBy(last, 1))}
        />
        <IconButton
          icon="minus"
          label="Zoom out"
          spent={camera.zoom === 0}
          onClick={() => move((last) => zoomBy(last, -1))}
        />
        <IconButton icon="frame" label="Show all places" onClick={() => setMoved(undefined)} />
      </div>
    </div>
  );
}
