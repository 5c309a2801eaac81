import type { ReactNode } from "react";
import type { Surface } from "./entries.js";
import "./surfaces.css";

interface Props {
  readonly surfaces: readonly Surface[];
  readonly chosen: string | undefined;
  onOpen(surface: Surface): void;
}

const PLACES = { global: "Sidebar", thread: "Tab", mentions: "" };

export function SurfaceList({ surfaces, chosen, onOpen }: Props): ReactNode {
  if (surfaces.length === 0) return null;
  return (
    <ul className="surfaces" aria-label="Entry points">
      {surfaces.map((surface) => {
        const { key, type, tool, extensions } = surface;
        const title = type === "mentions" ? "Mentions" : (tool.title ?? tool.name);
        const icon = type === "mentions" ? undefined : tool.icons?.[0]?.src;
        return (
          <li key={key}>
            <button type="button" aria-current={key === chosen} onClick={() => onOpen(surface)}>
              {/* As a mask, the icon takes the text's colour, as it does in ChatGPT. */}
              <span
                aria-hidden
                className={icon ? "glyph masked" : "glyph"}
                style={{ maskImage: icon && `url("${icon}")` }}
              >
                {!icon && (type === "mentions" ? "@" : [...title][0])}
              </span>
              <span className="title">{title}</span>
              <span className="caption">{type === "file" ? extensions.join(" ") : PLACES[type]}</span>
            </button>
          </li>
        );
      })}
    </ul>
  );
}
