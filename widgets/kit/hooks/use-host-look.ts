import { useLayoutEffect, useState } from "react";
import { useHost, useHostState } from "./use-host.js";

const RIGHT_TO_LEFT = ["Arab", "Hebr", "Thaa", "Nkoo", "Syrc", "Adlm", "Rohg"];

/**
 * Gives a page that uses gptserve/widget/ui the host's style variables, fonts, language and direction. Other pages
 * are left alone: the variables share names with Tailwind's, and their layout may not bear mirroring.
 */
export function useHostLook(): void {
  const host = useHost();
  const styles = useHostState("styles");
  const fonts = useHostState("fonts");
  const locale = useHostState("locale");
  const [usesUi] = useState(() => getComputedStyle(document.documentElement).getPropertyValue("--ui-page") !== "");

  useLayoutEffect(() => {
    if (!usesUi) return;
    // `window.openai` carries no styles. ChatGPT sends them over MCP Apps.
    host.extensions();
    const root = document.documentElement;
    root.lang = locale;
    root.dir = RIGHT_TO_LEFT.includes(new Intl.Locale(locale).maximize().script ?? "") ? "rtl" : "ltr";
  }, [usesUi, host, locale]);

  useLayoutEffect(() => {
    if (!usesUi) return;
    const root = document.documentElement;
    const given = Object.entries(styles ?? {}).filter(([name]) => name.startsWith("--"));
    for (const [name, value] of given) if (typeof value === "string") root.style.setProperty(name, value);
    return () => {
      for (const [name] of given) root.style.removeProperty(name);
    };
  }, [usesUi, styles]);

  useLayoutEffect(() => {
    if (!usesUi || !fonts) return;
    const sheet = Object.assign(document.createElement("style"), { textContent: fonts });
    document.head.append(sheet);
    return () => sheet.remove();
  }, [usesUi, fonts]);
}
