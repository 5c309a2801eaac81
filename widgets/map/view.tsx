import { type ReactNode, useEffect, useMemo, useRef, useState } from "react";
import { Actions, itemsOf, Link, Picture, type ViewProps, WrongShape } from "../_shared/index.js";
import { Byline, useFirst } from "../carousel/parts.js";
import { Canvas, type Place } from "./canvas.js";
import { project } from "./geometry.js";
import "./map.css";

export function MapView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const places = useMemo(
    () =>
      items.flatMap((item) =>
        item.lat === undefined || item.lng === undefined ? [] : { ...item, ...project(item.lat, item.lng) },
      ),
    [items],
  );
  const [index, setIndex] = useState<number>();
  // New places start a new map, but a row that one of its buttons changed does not.
  const extent = useMemo(() => places.reduce((sum, { x, y }) => sum + x + 2 * y, 0), [places]);
  if (places.length === 0) return <WrongShape needs="a list with latitudes and longitudes" data={data} />;
  const chosen = places.find((place) => place.index === index);
  const choose = (place: Place | undefined): void => setIndex(place?.index);
  const unplaced = items.length - places.length;
  return (
    <>
      <div className="map">
        <Canvas key={extent} places={places} chosen={chosen} choose={choose} options={options} />
        <Places places={places} chosen={chosen} choose={choose} />
      </div>
      {unplaced > 0 && <p className="muted">Not shown: {unplaced} without valid coordinates.</p>}
    </>
  );
}

function Places({ places, chosen, choose }: Omit<Parameters<typeof Canvas>[0], "options">): ReactNode {
  const [first, more] = useFirst(places, 30);
  const shown = chosen && !first.includes(chosen) ? [chosen, ...first] : first;
  const pictured = places.some((place) => place.image);
  const panel = useRef<HTMLDivElement>(null);

  // Not scrollIntoView, which would also scroll the conversation.
  useEffect(() => {
    const list = panel.current;
    const row = chosen && list?.querySelector<HTMLElement>(".map-chosen");
    if (!list || !row) return;
    list.scrollTop = Math.min(
      row.offsetTop,
      Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight),
    );
  }, [chosen]);

  return (
    <div ref={panel} className="map-places">
      <ul>
        {shown.map((place) => (
          <li key={place.index} className={place === chosen ? "map-chosen" : undefined}>
            <button
              type="button"
              className="bare-button"
              aria-expanded={place === chosen}
              onClick={() => choose(place === chosen ? undefined : place)}
            >
              {pictured && <Picture src={place.image} />}
              <span className="map-name">
                <span className="few-lines">
                  {places.indexOf(place) + 1}. {place.title}
                </span>
                <Byline item={place} />
              </span>
            </button>
            {place === chosen && (
              <div className="map-details">
                <p>{place.description ?? `${place.lat}, ${place.lng}`}</p>
                {place.link && <Link href={place.link}>{new URL(place.link).host}</Link>}
                <Actions item={place} />
              </div>
            )}
          </li>
        ))}
      </ul>
      {more}
    </div>
  );
}
