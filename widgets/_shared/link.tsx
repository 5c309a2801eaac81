import { useOpenLink } from "gptserve/widget";
import type { ReactNode } from "react";
import { linkUrl } from "./urls.js";

interface Props {
  readonly href: unknown;
  readonly className?: string;
  readonly children: ReactNode;
}

/** A link that the host opens. With anything but an http(s) URL, only the children are shown. */
export function Link({ href, className, children }: Props): ReactNode {
  const open = useOpenLink();
  const url = linkUrl(href);
  if (!url) return children;
  return (
    <a
      href={url}
      className={className}
      rel="noreferrer"
      onClick={(event) => {
        event.preventDefault();
        // A host refuses when the user declines, which needs no message.
        open(url).catch(() => {});
      }}
    >
      {children}
    </a>
  );
}
