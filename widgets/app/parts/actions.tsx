import { type ReactNode, useRef, useState } from "react";
import { Button, Confirm, useLabels } from "../../ui/index.js";
import type { Offer } from "../data/calls.js";
import type { Failed } from "../data/source.js";
import type { Fields } from "../data/values.js";
import { type FormPlace, type Intent, type Place, readPlace } from "../place/places.js";
import { type Session, useSession } from "../place/session.js";
import { Failure } from "./failure.js";

/** Opens a list or record, after a form if it needs to be told which. */
export function visit({ go, source }: Session, offer: Offer, title?: string): void {
  const { target, call } = offer;
  if (target.asks === "required") go({ kind: "form", effect: "read", target, call });
  else {
    if (!target.readOnly) void source.readAnew(call);
    go(readPlace(offer, title));
  }
}

export const confirmTitleOf = ({ effect, subject }: Intent): string => {
  if (!subject) return "{action}?";
  return effect === "delete" ? "Delete “{title}”?" : "{action}: “{title}”?";
};

export const nameOf = ({ effect, target }: Intent): string =>
  ({ create: "New", update: "Edit", delete: "Delete", action: target.label, read: target.label })[effect];

export const intentsOf = (offers: readonly Offer[], subject?: string): Intent[] =>
  offers.map((offer) => ({ ...offer, subject, effect: offer.target.readOnly ? "read" : "action" }));

interface Props {
  readonly intents: readonly Intent[];
  /** The record that they are about: where it is read, what it holds, and the list that it is in. */
  readonly record?: FormPlace["record"];
  readonly before?: Fields;
  readonly above?: Place;
  /** Is called when the user asks for all the actions, of which the screen may have only the first. */
  readonly onUnfold?: () => void;
}

const IN_VIEW = 2;

/** A row of buttons, with the confirmation or the failure of the one that was pressed. */
export function Actions({ intents, record, before, above, onUnfold }: Props): ReactNode {
  const session = useSession();
  const label = useLabels();
  const [isUnfolded, setUnfolded] = useState(false);
  const [asking, setAsking] = useState<Intent>();
  const [running, setRunning] = useState<string>();
  const [failure, setFailure] = useState<{ intent: Intent; failed: Failed }>();
  const isSending = useRef(false);

  async function send(intent: Intent): Promise<void> {
    if (isSending.current) return;
    isSending.current = true;
    setRunning(intent.call.tool);
    const result = await session.source.send(intent.call);
    if (result.status === "error") setFailure({ intent, failed: result });
    else await session.finish(intent, result, { before, above });
    isSending.current = false;
    setRunning(undefined);
    setAsking(undefined);
  }

  function press(intent: Intent): void {
    const { effect, target } = intent;
    setFailure(undefined);
    setAsking(undefined);
    const hasForm = effect === "delete" ? target.asks === "required" : effect === "update" || target.asks !== undefined;
    if (effect === "read") visit(session, intent);
    else if (hasForm) session.go({ kind: "form", ...intent, record });
    else if (target.destructive || effect === "delete") setAsking(intent);
    else void send(intent);
  }

  const button = (intent: Intent): ReactNode => (
    <Button
      key={intent.call.tool}
      variant={intent.effect === "update" ? "primary" : "secondary"}
      className={intent.effect === "delete" ? "app-delete" : undefined}
      busy={running === intent.call.tool && !asking}
      aria-disabled={running !== undefined}
      onClick={() => press(intent)}
    >
      {label(nameOf(intent))}
    </Button>
  );
  const others = intents.filter(({ effect }) => effect === "action" || effect === "read");
  const folded = others.length > IN_VIEW + 1 ? others.slice(IN_VIEW) : [];
  if (intents.length === 0) return null;
  return (
    <div className="app-actions">
      <div className="ui-buttons">
        {intents.filter((intent) => !folded.includes(intent)).map(button)}
        {folded.length > 0 && (
          <Button
            variant="ghost"
            icon={isUnfolded ? "up" : "down"}
            aria-expanded={isUnfolded}
            onClick={() => {
              setUnfolded(!isUnfolded);
              onUnfold?.();
            }}
          >
            {label("Other actions")}
          </Button>
        )}
      </div>
      {isUnfolded && <div className="ui-buttons">{folded.map(button)}</div>}
      {asking && (
        <Confirm
          key={asking.call.tool}
          title={label(confirmTitleOf(asking), { title: asking.subject ?? "", action: label(asking.target.label) })}
          confirmLabel={label(nameOf(asking))}
          busy={running !== undefined}
          onConfirm={() => send(asking)}
          onCancel={() => setAsking(undefined)}
        >
          {label("This may not be possible to undo.")}
        </Confirm>
      )}
      {failure && <Failure failed={failure.failed} action={label(failure.intent.target.label)} />}
    </div>
  );
}
