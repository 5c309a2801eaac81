import { type ReactNode, useState } from "react";

export interface Notice {
  readonly label: string;
  readonly text: string;
  readonly isBad?: boolean;
  /** Whether the text is a checked http(s) URL. */
  readonly isLink?: boolean;
}

const KEPT = 30;

/** What one version of a widget did or met. A repeat is listed once, and a new version starts afresh. */
export function useNotices(version: string | undefined): [readonly Notice[], (notice: Notice) => void] {
  const [all, setAll] = useState<readonly (Notice & { version?: string })[]>([]);
  const current = (notices: typeof all): typeof all => notices.filter((notice) => notice.version === version);
  function add(notice: Notice): void {
    setAll((notices) => {
      const others = current(notices).filter(({ label, text }) => label !== notice.label || text !== notice.text);
      return [...others.slice(1 - KEPT), { ...notice, version }];
    });
  }
  return [current(all), add];
}

export function Notices({ notices }: { notices: readonly Notice[] }): ReactNode {
  return (
    <div className="notices" role="log" aria-label="Widget activity">
      {notices.map(({ label, text, isBad, isLink }) => (
        <div key={`${label} ${text}`}>
          <span className={isBad ? "tag bad" : "tag"}>{label}</span>
          {isLink ? (
            <a href={text} target="_blank" rel="noreferrer">
              {text}
            </a>
          ) : (
            <span>{text.slice(0, 2000)}</span>
          )}
        </div>
      ))}
    </div>
  );
}
