import type { ReactNode } from "react";
import { headingOf, Notice, Record, useLabels, Value } from "../../ui/index.js";
import { useSession } from "../place/session.js";
import { Failure } from "./failure.js";

const WITH_SUBJECT: Readonly<Partial<globalThis.Record<string, string>>> = {
  create: "Created “{title}”",
  update: "Saved “{title}”",
  delete: "Deleted “{title}”",
};
const ALONE: typeof WITH_SUBJECT = { create: "Created", update: "Saved", delete: "Deleted" };

/** Says how the last write ended, whether the user or the model made it. */
export function NewsNotice(): ReactNode {
  const { news } = useSession();
  const label = useLabels();
  if (!news) return null;
  const action = label(news.action ?? "");
  if (news.failed) return <Failure failed={news.failed} action={action} />;
  const { effect, subject, extra, kept = [] } = news;
  const fields = kept.map((name) => label(headingOf(name, undefined))).join(", ");
  const text = (subject ? WITH_SUBJECT : ALONE)[effect] ?? "{action}: done";
  return (
    <Notice tone={fields ? "warning" : "success"} title={label(text, { title: subject ?? "", action })}>
      {fields && <p>{label("The API did not empty: {fields}", { fields })}</p>}
      {typeof extra === "string" ? <Value value={extra} /> : extra && <Record value={extra} />}
    </Notice>
  );
}
