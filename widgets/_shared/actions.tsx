import { useToolCaller, useWidgetOptions } from "gptserve/widget";
import { type KeyboardEvent, type ReactNode, useContext, useRef, useState } from "react";
import { type Fields, isBlank, isFields, namesOf, type Options, valueAt } from "./data.js";
import { clip, formatValue, labelOf } from "./format.js";
import type { Item } from "./items.js";
import { ReplaceRow } from "./shell.js";

type Action = Fields & { readonly tool: string };

export function actionsOf(options: Options): Action[] {
  const actions: unknown[] = Array.isArray(options.actions) ? options.actions : [];
  return actions.filter((action): action is Action => isFields(action) && typeof action.tool === "string");
}

/** Fills each `{field}` from the row. A lone `{field}` keeps the value's type. */
function fill(template: unknown, row: Fields): unknown {
  if (Array.isArray(template)) return template.map((part) => fill(part, row));
  if (isFields(template))
    return Object.fromEntries(Object.entries(template).map(([key, part]) => [key, fill(part, row)]));
  if (typeof template !== "string") return template;
  if (/^\{[^{}]+\}$/.test(template)) return valueAt(row, template.slice(1, -1));
  return template.replace(/\{([^{}]+)\}/g, (_, path: string) => formatValue(valueAt(row, path)));
}

function withValue(fields: unknown, [key = "", ...rest]: string[], value: string): Fields {
  const before = isFields(fields) ? fields : {};
  return { ...before, [key]: rest.length > 0 ? withValue(before[key], rest, value) : value };
}

const questionOf = (path: string): string => labelOf(path.slice(path.lastIndexOf(".") + 1));

function applies({ when }: Action, row: Fields): boolean {
  if (typeof when !== "string") return true;
  const value = valueAt(row, when.replace(/^!/, ""));
  return (!!value && !isBlank(value)) !== when.startsWith("!");
}

const nameOf = (action: Action): string => formatValue(action.label) || labelOf(action.tool);

/** The buttons that the option `actions` gives a row, and the outcome of the last one pressed. */
export function Actions({ item }: { item: Pick<Item, "title" | "raw"> }): ReactNode {
  const actions = actionsOf(useWidgetOptions<Fields>());
  const call = useToolCaller();
  const replace = useContext(ReplaceRow);
  const group = useRef<HTMLDivElement>(null);
  const [asking, setAsking] = useState<Action>();
  const [answers, setAnswers] = useState<Record<string, string>>({});
  const [busy, setBusy] = useState(false);
  const [outcome, setOutcome] = useState<{ text: string; failed?: boolean }>();
  if (actions.length === 0) return null;
  const { raw, title } = item;

  function ask(action: Action | undefined): void {
    // The focused control is about to go.
    group.current?.focus();
    setAsking(action);
    setAnswers({});
    setOutcome(undefined);
  }

  async function run(action: Action): Promise<void> {
    if (busy) return;
    setBusy(true);
    setOutcome(undefined);
    const input = Object.entries(answers).reduce((sofar, [path, answer]) => withValue(sofar, path.split("."), answer), {
      ...(fill(action.arguments, raw) as Fields),
    });
    const result = await call(action.tool, input);
    setBusy(false);
    if (result.status === "error") return setOutcome({ text: result.error, failed: true });
    if (asking) ask(undefined);
    const { output, text } = result;
    if (
      output?.id !== undefined &&
      output.id === raw.id &&
      Object.keys(output).some((key) => key !== "id" && key in raw)
    ) {
      replace(raw, { ...raw, ...output });
    }
    setOutcome({
      text: formatValue(fill(action.done, { ...raw, ...output }) ?? (output ? output.message : text)) || "Done",
    });
  }

  function onKey(event: KeyboardEvent, action: Action): void {
    if (event.key === "Escape") ask(undefined);
    else if (event.key === "Enter" && !event.nativeEvent.isComposing) run(action);
  }

  return (
    <div className="actions" ref={group} tabIndex={-1}>
      {namesOf(asking?.ask)?.map((name, index) => (
        <input
          key={name}
          // biome-ignore lint/a11y/noAutofocus: the user has just pressed the button that this field replaces
          autoFocus={index === 0}
          aria-label={questionOf(name)}
          placeholder={questionOf(name)}
          value={answers[name] ?? ""}
          onChange={(event) => setAnswers({ ...answers, [name]: event.target.value })}
          onKeyDown={(event) => asking && onKey(event, asking)}
        />
      ))}
      {(asking ? [asking] : actions.filter((action) => applies(action, raw))).map((action, place) => (
        <button
          // biome-ignore lint/suspicious/noArrayIndexKey: focus stays when one action takes another's place
          key={place}
          type="button"
          className="button"
          aria-label={`${nameOf(action)}: ${title}`}
          aria-disabled={busy}
          onClick={() => (!asking && namesOf(action.ask) ? ask(action) : run(action))}
        >
          {nameOf(action)}
        </button>
      ))}
      {asking && (
        <button type="button" className="button" onClick={() => ask(undefined)}>
          Cancel
        </button>
      )}
      <span role="status" className={outcome?.failed ? "failed" : "muted"}>
        {clip(outcome?.text ?? "", 300)}
      </span>
    </div>
  );
}
