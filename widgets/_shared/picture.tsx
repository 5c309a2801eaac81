import { useFileUrl } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { allowedUrl } from "./urls.js";

interface Props {
  readonly src: string | undefined;
  /** Leave it out when the text beside the picture says the same. */
  readonly alt?: string;
  /** Gives the size. */
  readonly className?: string;
}

/** A picture, or a quiet tile of the same size when it is missing, blocked or broken. */
export function Picture({ src, alt = "", className = "" }: Props): ReactNode {
  const fileUrl = useFileUrl();
  const url = allowedUrl(src?.startsWith("workspace:") ? fileUrl(src) : src);
  const [broken, setBroken] = useState<string>();
  return (
    <span className={`picture ${className}`}>
      {url && url !== broken ? (
        <img src={url} alt={alt} loading="lazy" referrerPolicy="no-referrer" onError={() => setBroken(url)} />
      ) : (
        <svg viewBox="0 0 24 24" role="img" aria-label={alt || undefined} aria-hidden={!alt}>
          <rect x="3" y="4" width="18" height="16" rx="3" />
          <circle cx="9" cy="10" r="1.5" />
          <path d="M4 18l5-4 3 2 4-4 5 5" />
        </svg>
      )}
    </span>
  );
}
