import type { Call } from "../call.js";
import { httpGet } from "./http-get.js";
import type { Outcome } from "./shared.js";

export async function httpHtml2text(call: Call): Promise<Outcome> {
  const page = await httpGet(call);
  if (typeof page === "string" || page.media) return page;
  const { convert } = await import("html-to-text");
  return convert(page.text, {
    wordwrap: false,
    // The converter recurses, so a page of endless nesting would overflow the stack.
    limits: { maxDepth: 500, maxInputLength: page.text.length },
    selectors: [
      { selector: "img", format: "skip" },
      { selector: "table", format: "block" },
      { selector: "tr", format: "block", options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      ...["td", "th"].map((selector) => ({ selector, format: "inlineSurround", options: { suffix: " | " } })),
      ...[1, 2, 3, 4, 5, 6].map((level) => ({ selector: `h${level}`, options: { uppercase: false } })),
    ],
  });
}
