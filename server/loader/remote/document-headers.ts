import { isLoopback } from "../../base/index.js";
import { expand, looksSecret, variablesIn } from "../../openapi/index.js";
import type { SourceOptions } from "../options.js";

/** The settings of a source that decide what goes with a request for one of its files. */
export type SourceAccess = Pick<SourceOptions, "baseUrl" | "headers">;

export interface DocumentHeaders {
  readonly headers: Readonly<Record<string, string>>;
  /** The values in them that must not be kept. */
  readonly secrets: readonly string[];
  /** What the owner can do if the server wants a sign-in. */
  readonly advice: string;
}

export const isAtBaseUrl = (url: URL, { baseUrl = "" }: SourceAccess): boolean =>
  URL.canParse(baseUrl) && new URL(baseUrl).origin === url.origin;

const readVariable = (name: string): string | undefined =>
  Object.hasOwn(process.env, name) ? process.env[name]?.trim() : undefined;

/** A header that cannot be sent is left out and not an error, as the document may be public. */
export function documentHeaders(url: URL, source: SourceAccess): DocumentHeaders {
  const given = Object.entries(source.headers ?? {});
  const none = (advice: string): DocumentHeaders => ({ headers: {}, secrets: [], advice });
  if (given.length === 0) {
    const example = `${isAtBaseUrl(url, source) ? "" : `baseUrl: ${url.origin} and `}headers: { Authorization: "Bearer \${MY_TOKEN}" }`;
    return none(`To send a header with the request, give this source ${example} in gptserve.yaml.`);
  }
  if (!isAtBaseUrl(url, source)) {
    return none(
      `The source's headers go only to the origin of its baseUrl. Set a baseUrl at ${url.origin}, or save the document as a file.`,
    );
  }
  const isEncrypted = url.protocol === "https:" || isLoopback(url.hostname);
  const headers: Record<string, string> = {};
  const secrets: string[] = [];
  let advice = `Check the source's headers in gptserve.yaml: ${given.map(([name]) => name).join(", ")}.`;
  for (const [name, template] of given) {
    const variables = variablesIn(template);
    const unset = variables.find((variable) => !readVariable(variable));
    const value = unset ? "" : expand(template, readVariable);
    const hidden = [
      ...variables.map((variable) => readVariable(variable) ?? ""),
      ...(looksSecret(name) ? [value] : []),
    ];
    if (unset) advice = `Set the variable ${unset}, which the header ${name} needs.`;
    else if (hidden.length > 0 && !isEncrypted) advice = `The header ${name} is not sent over plain HTTP. Use https.`;
    else if (/[^\P{Cc}\t]/u.test(value)) advice = `The header ${name} was not sent: take the line break out of it.`;
    else {
      // Headers are written a byte a character, so this sends UTF-8.
      headers[name] = Buffer.from(value).toString("latin1");
      secrets.push(...hidden);
    }
  }
  return { headers, secrets, advice };
}
