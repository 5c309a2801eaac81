// Works out what pressing a row's button takes: a call at once, a confirmation, or a form and the record to fill it.
import type { FormSpec, Screen } from "../../server/features/screens/types.js";
import { draftOf, isCut } from "../ui/form/request.js";
import { boundArguments, type CallTarget } from "../ui/form/targets.js";
import type { ToolFormProps } from "../ui/form/tool-form.js";
import { fieldsOf, getAt, leavesOf } from "../ui/form/values.js";
import { type Action, fill } from "./actions-options.js";
import { type Fields, isFields, namesOf } from "./data.js";

interface Description {
  readonly form: FormSpec;
  readonly screen?: Screen;
}

type Reading = Pick<ToolFormProps, "record" | "read" | "trimmed">;

export interface Plan extends Description, Reading, Pick<ToolFormProps, "arguments" | "only"> {
  readonly confirm: boolean;
  /** There is something to type. */
  readonly asks: boolean;
  readonly isEdit: boolean;
}

const described = new Map<string, Description>();

/** A tool that the server does not describe may do anything, so it counts as destructive. */
async function describe(tool: string, call: CallTarget): Promise<Description> {
  const known = described.get(tool);
  if (known) return known;
  const { output } = await call({ tool: "gptserve_screen" }, { tool });
  if (isFields(output?.form)) {
    // The server that serves this page wrote it.
    const description = { form: output.form as unknown as FormSpec, screen: output.screen as Screen };
    described.set(tool, description);
    return description;
  }
  const target = { tool, label: tool, readOnly: false, destructive: true, bindings: [] };
  return { form: { target, schema: { type: "object" }, sends: "values", pickers: {} } };
}

/** The record in a reply: where the screen says, or under the reply's only key, or else the reply itself. */
export function recordIn(output: Fields, screen: Screen | undefined): Fields {
  const [only, ...others] = Object.values(output);
  const found = screen?.kind !== "list" && screen?.record ? getAt(output, screen.record) : others.length === 0 && only;
  return isFields(found) ? found : output;
}

/** The record as it is now, since a row may be old or only a summary. Undefined if no tool reads it. */
async function readRecord(
  { screen }: Description,
  args: Fields,
  row: Fields,
  call: CallTarget,
): Promise<Reading | undefined> {
  const reader = screen?.kind === "outcome" ? screen.open : undefined;
  const bound = reader?.readOnly && boundArguments(reader, { argument: args, record: row });
  if (!reader || !bound) return undefined;
  const [read, { screen: page }] = await Promise.all([call(reader, bound), describe(reader.tool, call)]);
  if (!read.output) return { read };
  // Without its screen, nothing says that the reply is whole.
  return { read, record: recordIn(read.output, page), trimmed: !page || page.trimmed };
}

/** `isTrimmed` says that the rows lack some of their fields. Throws if a record that must go whole cannot be read. */
export async function planOf(action: Action, row: Fields, isTrimmed: boolean, call: CallTarget): Promise<Plan> {
  const description = await describe(action.tool, call);
  const { form, screen } = description;
  const args = fieldsOf(fill(action.arguments, row));
  const effect = screen?.kind === "outcome" ? screen.effect : undefined;
  const isEdit = form.sends !== "values" || effect === "update";
  const hasOpenBody = form.body !== undefined && leavesOf({ body: args[form.body] }).length === 0;
  const only = namesOf(action.ask) ?? (isEdit && hasOpenBody ? undefined : []);
  const fresh = isEdit && form.body !== undefined ? await readRecord(description, args, row, call) : undefined;
  if (fresh && !fresh.record && form.sends === "whole") throw new Error(fresh.read?.error ?? fresh.read?.text);
  // What a tool makes or does is not the row, so a new comment's `body` must not start as the issue's.
  const takesRow = isEdit || (form.body === undefined && effect !== "create");
  let reading: Reading = fresh?.record ? fresh : takesRow ? { record: row, trimmed: isTrimmed } : {};
  const isWritten = only?.length === 0 && draftOf({ form, arguments: args, only }).only?.length === 0;
  // A body that the owner wrote out goes as it is, unless the rest of the record is known to lie under it.
  if (isWritten && (!fresh?.record || fresh.trimmed || isCut(fresh.read?.output))) reading = { read: fresh?.read };
  const asked = draftOf({ form, arguments: args, only, record: reading.record }).only;
  const confirm =
    typeof action.confirm === "boolean" ? action.confirm : form.target.destructive && !form.presumed && !isEdit;
  return { ...description, ...reading, arguments: args, only, confirm, isEdit, asks: asked?.length !== 0 };
}
