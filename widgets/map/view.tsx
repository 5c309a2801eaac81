import { type ReactNode, useMemo, useState } from "react";
import { Actions, type Item, itemsOf, Link, Picture, type ViewProps, WrongShape } from "../_shared/index.js";
import { Byline, useFirst } from "../carousel/parts.js";
import { Markdown, useLabels } from "../ui/index.js";
import { Canvas } from "./canvas.js";
import type { Place } from "./places.js";
import "./map.css";

const isPlace = (item: Item): item is Place => item.lat !== undefined && item.lng !== undefined;

export function MapView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const items = useMemo(() => itemsOf(data, options), [data, options]);
  const places = useMemo(() => items.filter(isPlace), [items]);
  const [index, setIndex] = useState<number>();
  // New places start a new map, but a row that one of its buttons changed does not.
  const extent = useMemo(
    () => places.reduce((sum, { lat, lng }) => sum + lng + Math.PI * lat, places.length),
    [places],
  );
  if (places.length === 0) return <WrongShape needs="a list with latitudes and longitudes" data={data} />;
  const chosen = places.find((place) => place.index === index);
  const choose = (place: Place | undefined): void => setIndex(place?.index);
  const count = items.length - places.length;
  return (
    <>
      <div className="map">
        <Canvas key={extent} places={places} chosen={chosen} choose={choose} options={options} />
        <Places places={places} chosen={chosen} choose={choose} />
      </div>
      {count > 0 && <p className="ui-muted">{label("Not shown: {count} without valid coordinates.", { count })}</p>}
    </>
  );
}

function Places({ places, chosen, choose }: Omit<Parameters<typeof Canvas>[0], "options">): ReactNode {
  const [first, more] = useFirst(places, 6, 12);
  const shown = chosen && !first.includes(chosen) ? [chosen, ...first] : first;
  const pictured = places.some((place) => place.image);
  return (
    <div className="map-places">
      <ul>
        {shown.map((place) => (
          <li key={place.index} className={place === chosen ? "map-chosen" : undefined}>
            <button
              type="button"
              className="row-button"
              aria-expanded={place === chosen}
              onClick={() => choose(place === chosen ? undefined : place)}
            >
              {pictured && <Picture src={place.image} />}
              <span>
                <span className="few-lines">
                  <span className="ui-muted">{places.indexOf(place) + 1}.</span> <bdi>{place.title}</bdi>
                </span>
                <Byline item={place} />
              </span>
            </button>
            {place === chosen && (
              <div className="map-details">
                {place.description ? <Markdown text={place.description} /> : <bdi>{`${place.lat}, ${place.lng}`}</bdi>}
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
