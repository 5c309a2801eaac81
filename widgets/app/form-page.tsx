import type { ReactNode } from "react";
import type { FormSpec } from "../../server/features/screens/types.js";
import { ToolForm } from "../ui/form/index.js";
import { Skeleton, useLabels } from "../ui/index.js";
import { needsAccess } from "./data/access.js";
import { callOf } from "./data/calls.js";
import { type Described, failed, type Source, type Success } from "./data/source.js";
import { useLoaded } from "./data/use-loaded.js";
import { type Fields, fieldsOf, valueAt } from "./data/values.js";
import { confirmTitleOf } from "./parts/actions.js";
import { Failure } from "./parts/failure.js";
import { Page } from "./parts/page.js";
import { useShown } from "./place/model-context.js";
import { type FormPlace, listPlaceOf, readPlace } from "./place/places.js";
import { useSession } from "./place/session.js";
import { type RecordReading, readingOf } from "./record/reading.js";

type Start = Described<{ form: FormSpec; noun?: string; reading?: RecordReading }>;

/** The form, and its record as it is now. What the screen showed may be old, and saving that would undo others' work. */
async function startOf(source: Source, { call, record, effect }: FormPlace): Promise<Start> {
  const isAboutRecord = record && (effect === "update" || effect === "delete");
  const kept = record && source.kept(record.call);
  const fresh = isAboutRecord && !record.needsAsking ? source.readAnew(record.call) : undefined;
  const [described, reply] = await Promise.all([source.describe(call.tool), fresh ?? kept]);
  if (described.failed) return described;
  const { form, screen } = described;
  const reading = reply && (await readingOf(source, reply, record?.row));
  if (reading?.kind === "failed" && isAboutRecord) return { failed: reading.failed };
  if (effect === "update" && (reading?.kind !== "record" || (!fresh && form.sends === "whole"))) {
    return { failed: failed("The record cannot be read again, so it cannot be edited here.") };
  }
  return { form, noun: screen.noun, reading: reading?.kind === "record" ? reading : undefined };
}

/** New, Edit, an action that asks for something, or the question of which record to show. */
export function FormPage({ place }: { place: FormPlace }): ReactNode {
  const { source, version, back, replace, refresh, finish } = useSession();
  const label = useLabels();
  const { effect, target, call, subject } = place;
  const { value: start, isLoading } = useLoaded(String(version), () => startOf(source, place));
  const { form, noun, reading } = start && !start.failed ? start : {};
  const action = label(target.label);
  const word = { create: "New {noun}", update: "Edit {noun}", delete: "Delete {noun}", action: "", read: "" }[effect];
  const title = word && noun ? label(word, { noun: label(noun) }) : action;
  useShown({ screen: "form, not yet sent", title, record: subject, tool: call.tool, arguments: call.arguments });

  async function done(result: Success, sent: Fields): Promise<void> {
    if (effect !== "read") {
      const above = listPlaceOf(reading?.screen, { arguments: call.arguments, record: reading?.record });
      const body = [form?.body, form?.wrapper].filter((key) => key !== undefined);
      return finish(place, result, { before: reading?.record, above, sent, saved: fieldsOf(valueAt(sent, body)) });
    }
    const asked = callOf(call, sent);
    source.keep(asked, source.replyOf(call.tool, result));
    replace(readPlace({ target, call: asked }));
  }

  return (
    <Page title={title} kicker={subject}>
      {isLoading && !form && <Skeleton />}
      {start?.failed && !isLoading && <Failure failed={start.failed} onRetry={refresh} />}
      {form && (
        <ToolForm
          form={form}
          arguments={call.arguments}
          record={effect === "update" ? reading?.record : undefined}
          preset={place.preset}
          read={reading?.result}
          only={effect === "delete" ? [] : undefined}
          trimmed={reading?.screen?.trimmed}
          submitLabel={
            { create: undefined, update: undefined, delete: label("Delete"), action, read: label("Show") }[effect]
          }
          confirm={effect === "delete" || undefined}
          confirmTitle={label(confirmTitleOf(place), { title: subject ?? "", action })}
          failure={(result) =>
            result.status === "error" && needsAccess(result) ? <Failure failed={result} /> : undefined
          }
          onDone={(result, sent) => result.status === "success" && done(result, sent)}
          onCancel={() => back()}
        />
      )}
    </Page>
  );
}
