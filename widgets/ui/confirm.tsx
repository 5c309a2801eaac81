import { type ReactNode, useEffect, useId, useRef } from "react";
import { Button } from "./button.js";
import { useLabels } from "./labels.js";

interface Props {
  readonly title: string;
  readonly confirmLabel: string;
  readonly onConfirm: () => void;
  readonly onCancel: () => void;
  readonly busy?: boolean;
  readonly children?: ReactNode;
}

/** Asks before something that cannot be undone. It is in the page's flow, so that an inline frame grows for it. */
export function Confirm({ title, confirmLabel, onConfirm, onCancel, busy, children }: Props): ReactNode {
  const label = useLabels();
  const id = useId();
  const cancel = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    const opener = document.activeElement;
    // Cancel, so that a second Enter destroys nothing.
    cancel.current?.focus();
    return () => {
      if (opener instanceof HTMLElement && document.activeElement === document.body) opener.focus();
    };
  }, []);
  return (
    <div
      className="ui-confirm"
      role="alertdialog"
      aria-labelledby={id}
      aria-describedby={children ? `${id}-more` : undefined}
      onKeyDown={(event) => {
        if (event.key !== "Escape") return;
        event.stopPropagation();
        if (!busy) onCancel();
      }}
    >
      <strong id={id}>{title}</strong>
      {children && <div id={`${id}-more`}>{children}</div>}
      <div className="ui-buttons">
        <Button ref={cancel} aria-disabled={busy} onClick={onCancel}>
          {label("Cancel")}
        </Button>
        <Button variant="danger" busy={busy} onClick={onConfirm}>
          {confirmLabel}
        </Button>
      </div>
    </div>
  );
}
