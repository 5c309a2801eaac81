import type { IncomingMessage, ServerResponse } from "node:http";
import { readBytes } from "./body.js";
import { type Brand, brandFor } from "./brand.js";

const MAX_FORM_BYTES = 64 * 1024;

/** Text that is already safe in a page. */
export class Html {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

function render(value: unknown): string {
  if (value instanceof Html) return value.text;
  if (Array.isArray(value)) return value.map(render).join("");
  if (value === undefined || value === null || value === false) return "";
  return String(value).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

/** A template whose values are escaped, except those that are themselves made with it. */
export function html(parts: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(parts.reduce((text, part, index) => text + render(values[index - 1]) + part));
}

const STYLE = new Html(`
:root { color-scheme: light dark; --line: light-dark(#d4d4d4, #4a4a4a); --ink: light-dark(#111, #f2f2f2); --paper: light-dark(#fff, #262626) }
* { box-sizing: border-box }
body { margin: 0; padding: 10vh 16px; font: 16px/1.5 system-ui, sans-serif; color: var(--ink); background: light-dark(#f5f5f5, #171717) }
main { max-width: 440px; margin: auto; padding: 28px; border: 1px solid var(--line); border-radius: 16px; background: var(--paper); overflow-wrap: anywhere }
main.wide { max-width: 880px }
header { display: flex; align-items: center; gap: 12px; margin-bottom: 20px; padding-bottom: 20px; border-bottom: 1px solid var(--line); font-weight: 600 }
header img { flex: none; width: 40px; height: 40px; object-fit: contain; border-radius: 10px; background: #fff }
h1 { margin: 0 0 12px; font-size: 22px }
label { display: block; margin-top: 16px; font-weight: 600 }
input { display: block; width: 100%; margin-top: 4px; padding: 10px 12px; font: inherit; font-weight: 400; border: 1px solid var(--line); border-radius: 10px }
button { margin: 20px 8px 0 0; padding: 10px 20px; font: inherit; font-weight: 600; color: var(--button-text, var(--paper)); background: var(--button-fill, var(--ink)); border: 1px solid var(--button-edge, var(--ink)); border-radius: 999px; cursor: pointer }
button.quiet { color: var(--ink); background: none; border-color: var(--line) }
pre { white-space: pre-wrap }
.note { color: light-dark(#5c5c5c, #b3b3b3); font-size: 14px }
[role=alert] { color: light-dark(#b3261e, #ffb4ab) }`);

export interface Page {
  readonly title: string;
  readonly body: Html;
  readonly status?: number;
  readonly wide?: boolean;
  /** Other origins to which a form's answer may redirect. */
  readonly formTargets?: readonly string[];
}

/** A page without scripts, which cannot be framed or cached and tells no other site its URL. */
export function sendPage(response: ServerResponse, { title, body, status = 200, wide, formTargets = [] }: Page): void {
  const targets = ["'self'", ...formTargets.filter((origin) => /^[\w+.:/[\]-]+$/.test(origin))].join(" ");
  response.writeHead(status, {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": `default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action ${targets}; frame-ancestors 'none'; base-uri 'none'`,
    "cache-control": "no-store",
    // With "no-referrer", a browser would send our own forms with the origin "null".
    "referrer-policy": "same-origin",
    "x-content-type-options": "nosniff",
  });
  const brand = brandFor(response);
  const head = html`<meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="${brand?.icon ?? "data:,"}"><title>${title}${brand && ` · ${brand.title}`}</title><style>${STYLE}${brand && buttonStyle(brand)}</style>`;
  response.end(
    html`<!doctype html><html lang="en">${head}<main class="${wide && "wide"}">${brand && header(brand)}<h1>${title}</h1>${body}</main></html>`
      .text,
  );
}

function header({ title, icon }: Brand): Html {
  return html`<header>${icon && html`<img src="${icon}" alt="">`}<bdi>${title}</bdi></header>`;
}

function buttonStyle({ button }: Brand): Html | undefined {
  return (
    button &&
    html`:root { --button-fill: ${button.fill}; --button-text: ${button.text}; --button-edge: ${button.edge} }`
  );
}

/** A posted form; empty when it is too large. */
export async function readForm(request: IncomingMessage): Promise<URLSearchParams> {
  return new URLSearchParams((await readBytes(request, MAX_FORM_BYTES))?.toString());
}
