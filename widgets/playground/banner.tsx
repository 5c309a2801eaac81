import type { ReactNode } from "react";
import { servedStore } from "./live.js";
import { useStore } from "./store.js";

export function Banner(): ReactNode {
  const { status, problems, tools } = useStore(servedStore);
  if (status === "offline") {
    return (
      <div role="alert" className="banner">
        <strong>The server is not answering.</strong> This page reconnects when <code>gptserve dev</code> runs again.
      </div>
    );
  }
  if (problems.length === 0) return null;
  const broken = problems.some(({ severity }) => severity === "error");
  return (
    <div role="alert" className={broken ? "banner broken" : "banner"}>
      <strong>{broken ? "The app has an error." : "The app loaded with warnings."}</strong>
      {broken && tools.length > 0 && " The last good version is still served."}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
      <pre tabIndex={0}>{problems.map(({ text }) => text).join("\n")}</pre>
    </div>
  );
}
