import { type ReactNode, useState } from "react";
import { RowPanel } from "./rows-context.js";

/** Lets the row buttons among `children` open a form in a place after them. */
export function WithPanel({ children }: { children: ReactNode }): ReactNode {
  const [panel, setPanel] = useState<HTMLElement | null>(null);
  return (
    <RowPanel value={panel}>
      {children}
      <div className="row-panel" ref={setPanel} />
    </RowPanel>
  );
}
