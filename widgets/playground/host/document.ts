import type { Fields } from "../../kit/host/result.js";
import type { BridgeName } from "../types.js";
import { DIALECTS } from "./dialects.js";

/** A widget's resource, as read for one bridge. */
export interface WidgetPage {
  readonly uri: string;
  readonly bridge: BridgeName;
  readonly html: string;
  readonly meta: Fields;
}

function policyOf({ bridge, meta }: WidgetPage): string {
  function allowed(kind: "connect" | "resource" | "frame" | "baseUri"): string {
    const domains = [DIALECTS[bridge].domains(meta, kind) ?? []].flat().map(String);
    // Anything but a plain origin could add a keyword or a directive.
    return domains.filter((domain) => /^[\w*.:/[\]-]+$/.test(domain)).join(" ");
  }
  const files = allowed("resource");
  return Object.entries({
    "default-src": "",
    "script-src": `'unsafe-inline' ${files}`,
    "style-src": `'unsafe-inline' ${files}`,
    "img-src": `data: ${files}`,
    "font-src": `data: ${files}`,
    "media-src": `data: ${files}`,
    "connect-src": allowed("connect"),
    "frame-src": allowed("frame"),
    "base-uri": allowed("baseUri"),
    "form-action": "",
  })
    .map(([directive, sources]) => `${directive} ${sources || "'none'"}`)
    .join("; ");
}

// Runs inside the widget's frame, from its source text, so it can use nothing from this file.
function reportTrouble(): void {
  const tell = (trouble: string, text: string): void => parent.postMessage({ trouble, text }, "*");
  const describe = (value: unknown): string => {
    try {
      return typeof value === "object" && !(value instanceof Error) ? JSON.stringify(value) : String(value);
    } catch {
      return "[object]";
    }
  };
  addEventListener("securitypolicyviolation", (event) =>
    tell("violation", `${event.effectiveDirective} blocked ${event.blockedURI}`),
  );
  addEventListener("error", (event) => tell("error", event.message));
  addEventListener("unhandledrejection", (event) => tell("error", `Unhandled rejection: ${describe(event.reason)}`));
  const print = console.error;
  console.error = (...values: unknown[]): void => {
    print(...values);
    tell("error", values.map(describe).join(" "));
  };
}

/** The page, with its policy and the host's scripts ahead of all its own markup. */
export function documentOf(page: WidgetPage, script: string): string {
  const parsed = new DOMParser().parseFromString(page.html, "text/html");
  const policy = Object.assign(parsed.createElement("meta"), {
    httpEquiv: "Content-Security-Policy",
    content: policyOf(page),
  });
  const scripts = Object.assign(parsed.createElement("script"), { text: `(${reportTrouble})();${script}` });
  parsed.head.prepend(policy, scripts);
  return `<!doctype html>${parsed.documentElement.outerHTML}`;
}
