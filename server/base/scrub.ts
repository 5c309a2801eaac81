/** Hiding anything shorter would garble ordinary text. */
const MIN_SECRET = 4;

export type Scrub = (text: string) => string;

/** Replaces each secret with "[hidden]", also where it is written as JSON, in a URL or in base64. */
export function scrubber(secrets: readonly string[]): Scrub {
  const forms = secrets.filter((secret) => secret.length >= MIN_SECRET).flatMap(formsOf);
  const longestFirst = [...new Set(forms)].sort((a, b) => b.length - a.length);
  return (text) => longestFirst.reduce((rest, form) => rest.replaceAll(form, "[hidden]"), text);
}

function formsOf(secret: string): string[] {
  const bytes = Buffer.from(secret);
  // Replies are scrubbed a byte a character, and everything else as decoded text.
  const plain = [secret, bytes.toString("latin1")];
  const json = plain.map((form) => JSON.stringify(form).slice(1, -1));
  const component = encodeURIComponent(bytes.toString());
  const strict = component.replace(/[!'()*]/g, (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`);
  const encoded = [component, strict, `${new URLSearchParams({ "": secret })}`.slice(1)];
  // Inside longer base64, a secret starts at any of three offsets, and shares its first and last characters.
  const inner = [0, 1, 2].map((shift) =>
    Buffer.concat([Buffer.alloc(shift), bytes])
      .toString("base64")
      .slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3)),
  );
  return [
    ...plain,
    bytes.toString("base64"),
    ...json.flatMap((form) => [form, form.replaceAll("/", "\\/")]),
    ...encoded.flatMap((form) => [form, form.replace(/%../g, (code) => code.toLowerCase())]),
    ...inner.flatMap((form) => [form, form.replaceAll("+", "-").replaceAll("/", "_")]),
  ];
}
