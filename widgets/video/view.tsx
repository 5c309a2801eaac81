import { useFileUrl } from "gptserve/widget";
import { type ReactNode, useMemo, useState } from "react";
import {
  Actions,
  allowedUrl,
  type Item,
  itemsOf,
  Link,
  linkUrl,
  Picture,
  type ViewProps,
  WrongShape,
} from "../_shared/index.js";
import { Byline, useFirst } from "../carousel/parts.js";
import "./video.css";

export function VideoView({ data, options }: ViewProps): ReactNode {
  const items = useMemo(() => videosOf({ data, options }), [data, options]);
  const [shown, more] = useFirst(items, 8);
  const [chosen, setChosen] = useState<number>();
  const item = items.find(({ index }) => index === chosen) ?? items[0];
  if (!item) return <WrongShape needs="a video's address" data={data} />;
  return (
    <>
      <Player key={item.video} item={item} />
      <div>
        <h2 className="item-title">
          <Link href={item.link}>{item.title}</Link>
        </h2>
        <Byline item={item} />
        {item.description && <p className="muted">{item.description}</p>}
      </div>
      <Actions key={item.index} item={item} />
      {items.length > 1 && (
        <ul className="playlist">
          {shown.map((entry) => (
            <li key={entry.index}>
              <button
                type="button"
                className="bare-button"
                aria-current={entry === item}
                onClick={() => setChosen(entry.index)}
              >
                <Picture src={entry.image} />
                <span className="few-lines">{entry.title}</span>
              </button>
            </li>
          ))}
        </ul>
      )}
      {more}
    </>
  );
}

/** The rows that have a video. A tool may also print nothing but the address. */
function videosOf({ data, options }: ViewProps): Item[] {
  const rows = typeof data === "string" ? { title: "Video", address: data.trim() } : data;
  const items = itemsOf(rows, options);
  const videos = items.filter((item) => item.video);
  // A stream's address often has no file ending, so it passes for a link.
  return videos.length > 0 ? videos : items.flatMap((item) => (item.link ? { ...item, video: item.link } : []));
}

function Player({ item }: { item: Item }): ReactNode {
  const [failed, setFailed] = useState(false);
  const fileUrl = useFileUrl();
  const urlOf = (value?: string): string | undefined =>
    allowedUrl(value?.startsWith("workspace:") ? fileUrl(value) : value);
  const source = urlOf(item.video);
  const outside = linkUrl(item.video) ?? linkUrl(source);
  if (source && !failed) {
    return (
      // biome-ignore lint/a11y/useMediaCaption: results carry no caption tracks
      <video
        className="player"
        src={source}
        poster={urlOf(item.image)}
        aria-label={item.title}
        preload="metadata"
        controls
        playsInline
        onError={() => setFailed(true)}
      />
    );
  }
  return (
    <div className="notice player-notice" role="status">
      <p>{failed ? "This video could not be played." : "This app is not allowed to play videos from that address."}</p>
      {outside && <Link href={outside}>Open the video</Link>}
    </div>
  );
}
