import { useFollowUp, useOpenLink, useSupports } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { errorsOf } from "../../ui/form/index.js";
import { Button, headingOf, type Label, Notice, useLabels } from "../../ui/index.js";
import { keyLinkOf, needsSignIn } from "../data/access.js";
import type { Failed } from "../data/source.js";
import { clip } from "../data/values.js";

/** The API's own sentences, where its refusal has any. Our text around them is written for the model. */
function messageOf(failed: Failed, label: Label): string {
  const lines = errorsOf(failed, label).map(({ path, message }) =>
    path
      ? `${label(headingOf(path.replace(/^(body|requestBodyContent)\./, ""), undefined))}: ${message}`
      : label(message),
  );
  return clip(lines.join("\n"), 600);
}

interface Props {
  readonly failed: Failed;
  /** What was tried, such as "Close issue". */
  readonly action?: string;
  readonly onRetry?: () => void;
}

/** A call that did not work, and the way on from there. */
export function Failure({ failed, action, onRetry }: Props): ReactNode {
  const label = useLabels();
  const openLink = useOpenLink();
  const followUp = useFollowUp();
  const supports = useSupports();
  const [isLinkRefused, setLinkRefused] = useState(false);
  const link = keyLinkOf(failed);
  const retry = onRetry && <Button onClick={onRetry}>{label("Try again")}</Button>;

  if (needsSignIn(failed)) {
    // A host offers its sign-in when the model's call is refused, and not when a widget's is.
    const signIn = supports("followUp") && (
      <Button variant="primary" onClick={() => followUp(label("Sign me in to this app, and try again."))}>
        {label("Sign in")}
      </Button>
    );
    return (
      <Notice tone="info" title={label("Sign in to continue")}>
        <p>{label("This needs an account that is allowed to do it.")}</p>
        <div className="ui-buttons app-ways">
          {signIn}
          {retry}
        </div>
      </Notice>
    );
  }
  if (link) {
    return (
      <Notice tone="info" title={label("A key is needed")}>
        <p>{label("Enter it on this app’s own page, then come back. It never passes through the chat.")}</p>
        {isLinkRefused && <p className="app-address">{link}</p>}
        <div className="ui-buttons app-ways">
          <Button variant="primary" onClick={async () => setLinkRefused(!(await openLink(link)))}>
            {label("Enter key")}
          </Button>
          {retry}
        </div>
      </Notice>
    );
  }
  const status = failed.reply?.status;
  const title = action
    ? label("{action}: failed", { action })
    : label(status === 404 ? "Not found" : "That did not work");
  const message = messageOf(failed, label);
  return (
    <Notice tone="danger" title={title}>
      {message.toLowerCase().replace(/\.$/, "") !== title.toLowerCase() && <p className="app-message">{message}</p>}
      {retry && <div className="ui-buttons app-ways">{retry}</div>}
    </Notice>
  );
}
