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
import { Markdown, useLabels } from "../ui/index.js";
import "./video.css";

export function VideoView({ data, options }: ViewProps): ReactNode {
  const label = useLabels();
  const items = useMemo(() => videosOf({ data, options }, label("Video")), [data, options, label]);
  const [shown, more] = useFirst(items, 8);
  const [chosen, setChosen] = useState<number>();
  const item = items.find(({ index }) => index === chosen) ?? items[0];
  if (!item) return <WrongShape needs="a video's address" data={data} />;
  return (
    <>
      <Player key={item.video} item={item} />
      <div className="player-caption">
        <h2 className="item-title">
          <Link href={item.link}>{item.title}</Link>
        </h2>
        <Byline item={item} />
        {item.description && <Markdown text={item.description} />}
      </div>
      <Actions key={item.index} item={item} />
      {items.length > 1 && (
        <ul className="playlist">
          {shown.map((entry) => (
            <li key={entry.index}>
              <button
                type="button"
                className="row-button"
                aria-current={entry === item}
                onClick={() => setChosen(entry.index)}
              >
                <Picture src={entry.image} />
                <span>
                  <span className="few-lines">{entry.title}</span>
                  <Byline item={entry} />
                </span>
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
function videosOf({ data, options }: ViewProps, title: string): Item[] {
  const rows = typeof data === "string" ? { title, address: data.trim() } : data;
  const items = itemsOf(rows, options);
  const videos = items.filter((item) => item.video);
  // A stream's address often has no file ending, so it passes for a link.
  return videos.length > 0 ? videos : items.flatMap((item) => (item.link ? { ...item, video: item.link } : []));
}

function Player({ item }: { item: Item }): ReactNode {
  const label = useLabels();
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
    <div className="player-notice" role="status">
      <p>
        {label(
          failed ? "This video could not be played." : "This app is not allowed to play videos from that address.",
        )}
      </p>
      {outside && <Link href={outside}>{label("Open the video")}</Link>}
    </div>
  );
}
