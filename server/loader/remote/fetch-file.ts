import { extname } from "node:path";
import { GptserveError, type HttpReply, type Limits, overLimit, scrubber, sendHttp } from "../../base/index.js";
import { publicForm } from "./address.js";
import { documentHeaders, type SourceAccess } from "./document-headers.js";
import { asksForPassword, isLoginAddress, isWebPage } from "./login-page.js";

/** A shorter value may stand in a document by chance, and hiding it would damage the document. */
const MIN_HIDDEN_SECRET = 16;

export type Fetched =
  | { readonly kind: "file"; readonly content: Buffer; readonly isPrivate: boolean }
  /** `fault` is the reason if it was not a plain 404. A folder answers so too, and may still hold a default file. */
  | { readonly kind: "missing"; readonly fault?: GptserveError };

/** Fetches one file, and tells it from what a server sends to those who are not signed in. */
export async function fetchFile(url: URL, source: SourceAccess, limits: Limits): Promise<Fetched> {
  const extension = extname(url.pathname).toLowerCase();
  const { headers, secrets, advice } = documentHeaders(url, source);
  const isPrivate = Object.keys(headers).length > 0;
  const scrub = scrubber(secrets);
  const signal = AbortSignal.timeout(limits.fetchTimeout * 1000);
  const get = (from: URL, secretHeaders?: typeof headers): Promise<HttpReply> =>
    sendHttp(
      { url: from.href, secretHeaders },
      {
        limits,
        signal,
        sizeLimit: extension === ".gpt" ? "maxGptBytes" : "maxOpenapiBytes",
        maxRedirects: secretHeaders ? 0 : 9,
      },
    ).catch((error: unknown) => {
      throw signal.aborted ? overLimit(`fetching ${publicForm(url)}`, "fetchTimeout", limits) : error;
    });
  const missing = (what: string, fix: string): Fetched => ({
    kind: "missing",
    fault: new GptserveError("not_found", `${publicForm(url)} ${what}`, { fix }),
  });
  const shown = (target: URL): string => scrub(target.origin + target.pathname);
  const isLogin = (target: URL): boolean => isLoginAddress(target) && !isLoginAddress(url);

  let reply = await get(url, headers);
  let target = redirectOf(reply);
  if (target && !isLogin(target)) {
    reply = await get(target);
    target = new URL(reply.url);
  }
  const { status, body } = reply;
  const isPage = status === 200 && isWebPage(reply);
  if (target && (isLogin(target) || (isPage && asksForPassword(reply)))) {
    return missing(`redirects to a login page, ${shown(target)}`, advice);
  }
  if (status === 401 || status === 403) {
    if (!target || !isPrivate) return missing(`answered with status ${status}`, advice);
    const fix = "Headers are not sent across a redirect. Name the address that it leads to instead.";
    return missing(`redirects to ${shown(target)}, which answered with status ${status}`, fix);
  }
  if (isPage && !/^\.html?$/.test(extension)) {
    return asksForPassword(reply)
      ? missing("answered with a login page, not a document", advice)
      : missing(
          "answered with a web page, such as a login page, not a document",
          `The address must lead to the file itself. ${advice}`,
        );
  }
  if (status === 404) return { kind: "missing" };
  if (status === 200) return { kind: "file", content: withoutSecrets(body, secrets), isPrivate };
  throw new GptserveError("unavailable", `${publicForm(url)} answered with status ${status}`, {
    fix: "Check the URL, or try again later.",
  });
}

function redirectOf({ status, headers: { location }, url }: HttpReply): URL | undefined {
  const isRedirect = location && [301, 302, 303, 307, 308].includes(status) && URL.canParse(location, url);
  return isRedirect ? new URL(location, url) : undefined;
}

/** Some servers write the reader's own key into a document's examples. */
function withoutSecrets(body: Buffer, secrets: readonly string[]): Buffer {
  const long = secrets.filter((secret) => secret.length >= MIN_HIDDEN_SECRET);
  return long.length > 0 ? Buffer.from(scrubber(long)(body.toString("latin1")), "latin1") : body;
}
