import type { HttpReply } from "../../base/index.js";

const LOGIN_PATH =
  /\/(?:log[-_]?[io]n|sign[-_]?in|sso|saml2?|auth|authorize|authenticate)(?:\.(?:html?|php|aspx?|jsp|action))?\/?$/i;
const HTML_TAG = /^<(?:!doctype\s+html|html|head|body|meta|title|script|form)[\s>]/i;

export const isLoginAddress = (url: URL): boolean => LOGIN_PATH.test(url.pathname);

/** The content type alone proves nothing, as many servers call any text HTML. */
export function isWebPage({ headers, body }: HttpReply): boolean {
  const opening = body
    .toString("utf8", 0, 8192)
    .replace(/<\?xml[^>]*>|<!--.*?(?:-->|$)/gs, "")
    .trimStart();
  return (
    HTML_TAG.test(opening) || (/html/i.test(headers["content-type"] ?? "") && /^<(?:div|h1|p|a)[\s>]/i.test(opening))
  );
}

export const asksForPassword = ({ body }: HttpReply): boolean =>
  /\stype=["']?password\b/i.test(body.toString("utf8", 0, 1_000_000));
