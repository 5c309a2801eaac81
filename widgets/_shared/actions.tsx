import { type ToolResult, useToolResult, useWidgetOptions } from "gptserve/widget";
import { type ReactNode, useContext, useRef, useState } from "react";
import { createPortal } from "react-dom";
import type { Screen } from "../../server/features/screens/types.js";
import { argumentsOf, draftOf, isCut, isPartial, withExactIntegers } from "../ui/form/request.js";
import { Button, errorsOf, Record, ToolForm, useLabels, useTargetCaller } from "../ui/index.js";
import { type Action, actionsOf, applies, fill, nameOf } from "./actions-options.js";
import { type Plan, planOf, recordIn } from "./actions-plan.js";
import type { Fields } from "./data.js";
import { clip, formatValue, labelOf } from "./format.js";
import type { Item } from "./items.js";
import { Refresh, ReplaceRow, RowPanel } from "./rows-context.js";
import "./actions.css";

export { actionsOf };

/** What is open under the row: a form or confirmation, or with `shown` the record that the action read. */
interface Panel {
  readonly key: number;
  readonly action: Action;
  readonly plan: Plan;
  readonly shown?: Fields;
}

/** Whether a tool deletes one of the records on this screen, and not something that belongs to one. */
function deletesRow({ screen }: Plan, own: Screen | undefined): boolean {
  const list = own?.kind === "record" ? own.list : own?.self;
  return screen?.kind === "outcome" && screen.effect === "delete" && !!list && screen.list?.tool === list.tool;
}

const isStateOf = (row: Fields, record: Fields): boolean =>
  record.id !== undefined && record.id === row.id && Object.keys(record).some((key) => key !== "id" && key in row);

/** The buttons that the option `actions` gives a row, and what comes of the last one pressed. */
export function Actions({ item }: { item: Pick<Item, "title" | "raw"> }): ReactNode {
  const actions = actionsOf(useWidgetOptions<Fields>());
  const opening = useToolResult();
  const label = useLabels();
  const call = useTargetCaller();
  const replace = useContext(ReplaceRow);
  const refresh = useContext(Refresh);
  const place = useContext(RowPanel);
  const group = useRef<HTMLDivElement>(null);
  const opener = useRef<HTMLElement>(null);
  // The row may be read again while its call is under way.
  const latest = useRef(item.raw);
  latest.current = item.raw;
  const [panel, setPanel] = useState<Panel>();
  const [busy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<{ text: string; failed?: boolean }>();
  if (actions.length === 0) return null;
  const { raw, title } = item;
  const own = opening.metadata?.["gptserve/screen"] as Screen | undefined;
  const open = (next: Omit<Panel, "key">): void => setPanel((last) => ({ ...next, key: (last?.key ?? 0) + 1 }));

  function close(): void {
    (opener.current?.isConnected ? opener.current : group.current)?.focus();
    setPanel(undefined);
  }

  function finish(action: Action, plan: Plan, { output, text }: ToolResult): void {
    const row = latest.current;
    const record = output && recordIn(output, plan.screen);
    if (record && isStateOf(row, record)) replace(row, { ...row, ...record });
    const hasFields = record && Object.keys(record).some((key) => key !== "message");
    if (plan.form.target.readOnly && hasFields && action.done === undefined) open({ action, plan, shown: record });
    else report(action, plan, output, text);
  }

  function report(action: Action, plan: Plan, output: Fields | undefined, text: string | undefined): void {
    const row = latest.current;
    close();
    const done = typeof action.done === "string" ? label(action.done) : action.done;
    setOutcome({
      text: formatValue(fill(done, { ...row, ...output }) ?? (output ? output.message : text)) || label("Done"),
    });
    const isGone = deletesRow(plan, own);
    if (isGone) {
      // The focus would go with the row.
      const around = group.current?.closest("main");
      around?.setAttribute("tabindex", "-1");
      around?.focus({ preventScroll: true });
      replace(row, undefined);
    }
    if (!plan.form.target.readOnly && !(isGone && own?.kind === "record")) void refresh();
  }

  async function start(action: Action): Promise<void> {
    const plan = await planOf(action, raw, own?.trimmed === true || isCut(opening.output), call);
    if (plan.asks || plan.confirm || isPartial(plan)) return open({ action, plan });
    const draft = draftOf(plan);
    const args = argumentsOf(draft, draft.initial) ?? plan.arguments;
    const result = await call(plan.form.target, withExactIntegers(args, plan.form.body, plan.read?.text ?? ""));
    if (result.status === "success") return finish(action, plan, result);
    const reasons = errorsOf(result, label).map(({ path, message }) =>
      path ? `${labelOf(path)}: ${message}` : message,
    );
    setOutcome({ text: reasons.join("; "), failed: true });
  }

  async function press(action: Action, button: HTMLElement): Promise<void> {
    opener.current = button;
    setBusy(true);
    setPanel(undefined);
    setOutcome(undefined);
    await start(action).catch((error: Error) => setOutcome({ text: error.message, failed: true }));
    setBusy(false);
  }

  function content({ key, action, plan, shown }: Panel): ReactNode {
    const name = label(nameOf(action));
    const isConfirmation = !plan.asks && !shown;
    return (
      // biome-ignore lint/a11y/useSemanticElements: a fieldset is for a form's controls, and this may hold a record
      <div
        key={key}
        className="action-panel"
        role="group"
        aria-label={`${name}: ${title}`}
        data-bare={isConfirmation || undefined}
        onKeyDown={({ key }) => shown && key === "Escape" && close()}
      >
        {shown ? (
          <>
            <Button autoFocus variant="ghost" icon="back" onClick={close}>
              {label("Back")}
            </Button>
            <Record value={shown} schema={plan.screen?.kind === "list" ? undefined : plan.screen?.schema} />
          </>
        ) : (
          <ToolForm
            {...plan}
            submitLabel={plan.isEdit && plan.asks ? label("Save") : name}
            confirmTitle={label("{action} “{title}”?", { action: name, title: clip(title, 80) })}
            onDone={(result) => finish(action, plan, result)}
            onCancel={close}
          />
        )}
      </div>
    );
  }

  return (
    <>
      <div className="actions" ref={group} tabIndex={-1}>
        {actions
          .filter((action) => applies(action, raw))
          .map((action, index) => (
            <Button
              // biome-ignore lint/suspicious/noArrayIndexKey: focus stays when one action takes another's place
              key={index}
              aria-label={`${label(nameOf(action))}: ${title}`}
              aria-disabled={busy}
              onClick={({ currentTarget }) => press(action, currentTarget)}
            >
              {label(nameOf(action))}
            </Button>
          ))}
        <span role="status" data-failed={outcome?.failed}>
          {clip(outcome?.text ?? "", 300)}
        </span>
      </div>
      {panel && (place ? createPortal(content(panel), place) : content(panel))}
    </>
  );
}
