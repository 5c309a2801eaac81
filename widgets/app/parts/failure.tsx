import { publicUrl, useFollowUp, useOpenLink, useSupports } from "gptserve/widget";
import { type ReactNode, useState } from "react";
import { Button, Notice, useLabels } from "../../ui/index.js";
import type { Failed } from "../data/source.js";
import { clip, valueAt } from "../data/values.js";

const MESSAGES = ["detail", "message", "error.message", "error_description", "error", "errors.0.message", "title"];

const needsSignIn = ({ error, errorMetadata, reply }: Failed): boolean =>
  !reply && (errorMetadata?.["mcp/www_authenticate"] !== undefined || /^Sign in\b.* to use this tool\.$/.test(error));

/** The server's own page on which a key is entered. An API's error may name any address, so no other counts. */
function keyLinkOf({ error, reply }: Failed): string | undefined {
  const [, link] = /\nShow the user this link\b.*\n(\S+)$/.exec(error) ?? [];
  const [origin] = /^https?:\/\/[^/]+\//.exec(publicUrl("")) ?? [];
  return !reply && origin && link?.startsWith(origin) ? link : undefined;
}

/** Whether the call failed for want of a sign-in or a key, and not for what it asked. */
export const needsAccess = (failed: Failed): boolean => needsSignIn(failed) || keyLinkOf(failed) !== undefined;

/** The API's own sentence, where its refusal has one. Our text around it is written for the model. */
function messageOf({ error, reply }: Failed): string {
  const own = MESSAGES.map((path) => valueAt(reply?.body, path.split("."))).find((part) => typeof part === "string");
  return clip(own || error, 600);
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
  return (
    <Notice tone="danger" title={title}>
      <p className="app-message">{label(messageOf(failed))}</p>
      {retry && <div className="ui-buttons app-ways">{retry}</div>}
    </Notice>
  );
}
