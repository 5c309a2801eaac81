import type { ToolResult } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import type { FormSpec } from "../../../server/features/screens/types.js";
import { Button } from "../button.js";
import { Confirm } from "../confirm.js";
import { useLabels } from "../labels.js";
import { Notice } from "../notice.js";
import type { FindRecords } from "./context.js";
import { entriesOf } from "./controls/object.js";
import { fileOf } from "./data-urls.js";
import { LaidOutForm, shownBy } from "./form.js";
import { errorsOf } from "./refusal.js";
import { argumentsOf, draftOf, isPartial, type Start, withExactIntegers } from "./request.js";
import { finderOf, useTargetCaller } from "./targets.js";
import { type Upload, useUpload } from "./use-upload.js";
import { type Fields, fieldsOf, getAt, setAt } from "./values.js";

export interface ToolFormProps extends Start {
  onDone(result: ToolResult, sent: Fields): void;
  /** Also called when Save is pressed with nothing to change. */
  onCancel(): void;
  /** Beside those of `form`, by dotted path into the arguments. */
  readonly pickers?: Readonly<Record<string, FindRecords>>;
  readonly submitLabel?: string;
  /** Whether to ask before the call. By default, when it is destructive and is not an edit. */
  readonly confirm?: boolean;
  readonly confirmTitle?: string;
  /** Draws a failure in place of the usual errors, unless it gives undefined. */
  failure?(result: ToolResult): ReactNode;
}

/** Moves each chosen file to the host, where that takes it, so that the call need not carry its bytes. */
async function withUploads(args: Fields, { uploads = [] }: FormSpec, upload: Upload | undefined): Promise<Fields> {
  let result = args;
  for (const { path, argument } of upload ? uploads : []) {
    const given = getAt(args, path);
    const files = [given].flat().map(fileOf);
    const kept = await Promise.all(files.map((file) => file && upload?.(file)));
    if (kept.length === 0 || kept.includes(undefined)) continue;
    result = { ...fieldsOf(setAt(result, path, undefined)), [argument]: Array.isArray(given) ? kept : kept[0] };
  }
  return result;
}

/** Asks for a tool's arguments, and calls it. Its props are read once, so give it a new `key` for another record. */
export function ToolForm(props: ToolFormProps): ReactNode {
  const { form, read, onCancel } = props;
  const label = useLabels();
  const call = useTargetCaller();
  const upload = useUpload();
  const [draft] = useState(() => draftOf(props));
  const [typed, setTyped] = useState(draft.initial);
  const [busy, setBusy] = useState(false);
  const [failed, setFailed] = useState<Extract<ToolResult, { status: "error" }>>();
  const [unconfirmed, setUnconfirmed] = useState<Fields>();
  const { flat, only, hidden, shape, place } = draft;
  const entries = entriesOf(shape, [], { flat, isShown: shownBy(only, hidden) });
  const mustConfirm = props.confirm ?? (form.target.destructive && form.sends === "values");
  const submitLabel = props.submitLabel ?? label("Save");

  if (isPartial(props)) {
    return (
      <div className="ui-form">
        <Notice tone="warning" title={label("This cannot be edited here")}>
          {label("Only a part of the record was read, and saving it would erase the rest.")}
        </Notice>
        <div className="ui-buttons">
          <Button autoFocus onClick={onCancel}>
            {label("Cancel")}
          </Button>
        </div>
      </div>
    );
  }

  async function send(args: Fields): Promise<void> {
    setBusy(true);
    setFailed(undefined);
    const withFiles = await withUploads(args, form, upload);
    const result = await call(form.target, withExactIntegers(withFiles, form.body, read?.text ?? ""));
    setBusy(false);
    setUnconfirmed(undefined);
    if (result.status === "error") setFailed(result);
    else props.onDone(result, args);
  }

  function submit(values: Fields): void {
    const args = argumentsOf(draft, values);
    if (!args) onCancel();
    else if (mustConfirm && entries.length > 0) setUnconfirmed(args);
    else void send(args);
  }

  const confirmation = (onConfirm: () => void, onNo: () => void): ReactNode => (
    <Confirm
      title={props.confirmTitle ?? label("{action}?", { action: form.target.label })}
      confirmLabel={submitLabel}
      busy={busy}
      onConfirm={onConfirm}
      onCancel={onNo}
    />
  );

  function footer(press: () => void): ReactNode {
    if (mustConfirm && entries.length === 0) return confirmation(press, onCancel);
    return (
      unconfirmed &&
      confirmation(
        () => send(unconfirmed),
        () => setUnconfirmed(undefined),
      )
    );
  }

  const finders = Object.entries(form.pickers).map(([path, picker]) => [path, finderOf(picker, typed, call)]);
  const drawn = failed && props.failure?.(failed);
  const paths = entries.map(({ keys }) => keys.join("."));
  return (
    <>
      {drawn}
      <LaidOutForm
        {...{ flat, only, hidden, busy, submitLabel, footer, onCancel }}
        autoFocus={entries.length > 0 || !mustConfirm}
        schema={draft.schema}
        initial={draft.initial}
        pickers={{ ...Object.fromEntries(finders), ...props.pickers }}
        errors={failed && drawn === undefined ? errorsOf(failed, label, place, paths) : undefined}
        onEdit={(values) => {
          setTyped(values);
          // What was about to be confirmed is no longer what the form says.
          setUnconfirmed(undefined);
        }}
        onSubmit={submit}
      />
    </>
  );
}
