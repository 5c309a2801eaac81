import { type ReactNode, useState } from "react";

interface Props {
  readonly summary: ReactNode;
  readonly startOpen?: boolean;
  readonly children: ReactNode;
}

/** A row that opens. Its content is rendered only while it is open. */
export function Fold({ summary, startOpen = false, children }: Props): ReactNode {
  const [open, setOpen] = useState(startOpen);
  return (
    <details className="fold" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {open && <div className="fold-body">{children}</div>}
    </details>
  );
}
