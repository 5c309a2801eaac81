// Random MCP requests and tool behaviour: mostly what clients and tools really do, with a flaw or two in some.
import fc from "fast-check";

const KEY = "io.modelcontextprotocol/";
const MODERN = "2026-07-28";
const maybe = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const mostly = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: usual, weight: 6 }, { arbitrary: rare, weight: 1 });
const one = (...values: unknown[]) => fc.constantFrom(...values);
const text = fc.string({ unit: "grapheme", maxLength: 6 });
const level = fc.constantFrom("debug" as const, "warning" as const, "emergency" as const);

/** `toText` writes "@big" as an integer beyond 2^53, and "@proto" as `__proto__`. */
const ODD_VALUES = [
  undefined,
  null,
  true,
  1.5,
  7,
  "",
  "x",
  "@big",
  [],
  [7],
  {},
  { a: 7 },
  { a: { b: "@big" } },
  { "@proto": { name: "x" } },
];

export const toText = (body: unknown) =>
  (JSON.stringify(body) ?? "").replaceAll('"@big"', "12345678901234567890").replaceAll('"@proto"', '"__proto__"');

const clientInfo = {
  name: "test",
  version: "1",
  icons: [{ src: "https://example.com/i.png", sizes: ["any"], theme: "dark" }],
};
const ALL_CAPABILITIES = {
  elicitation: { form: { applyDefaults: true }, url: {} },
  sampling: { tools: {} },
  roots: { listChanged: true },
  experimental: { some: {} },
  extensions: { [`${KEY}ui`]: { mimeTypes: ["text/html;profile=mcp-app"] } },
};

export interface Sent {
  headers: Record<string, unknown>;
  body: unknown;
}

export function compose(
  version: string | undefined,
  method: string,
  own: Record<string, unknown>,
  { id = 1, capabilities = ALL_CAPABILITIES, progressToken, logLevel, accept, session }: Record<string, unknown> = {},
): Sent {
  const isModern = version === MODERN;
  const envelope = {
    [`${KEY}protocolVersion`]: MODERN,
    [`${KEY}clientCapabilities`]: capabilities,
    [`${KEY}clientInfo`]: clientInfo,
    [`${KEY}logLevel`]: logLevel,
  };
  const _meta = isModern ? { ...envelope, progressToken } : progressToken === undefined ? undefined : { progressToken };
  const params = { ...own, ...(method === "initialize" && { capabilities, clientInfo }), _meta };
  const routing = isModern && { "mcp-method": method, "mcp-name": own.name ?? own.uri };
  return {
    headers: {
      "content-type": "application/json",
      accept,
      "mcp-protocol-version": version,
      "mcp-session-id": session,
      ...routing,
    },
    body: { jsonrpc: "2.0", id: method.startsWith("notifications/") ? undefined : id, method, params },
  };
}

const args = mostly(fc.dictionary(text, fc.jsonValue({ maxDepth: 1 }), { maxKeys: 2 }), one(undefined, { n: "@big" }));
const named = (method: string, own: fc.Arbitrary<object> = fc.constant({})) =>
  own.map((params) => [method, params] as const);
const methods = fc.oneof(
  {
    weight: 10,
    arbitrary: named(
      "tools/call",
      fc.record({ name: mostly(one("act"), one("plain", "acts", "=?base64?YWN0?=")), arguments: args }),
    ),
  },
  {
    weight: 2,
    arbitrary: named("resources/read", fc.record({ uri: one("test://a", "test://missing", "test://broken") })),
  },
  {
    weight: 2,
    arbitrary: named("initialize", fc.record({ protocolVersion: one("2025-11-25", "2024-11-05", MODERN, "1") })),
  },
  {
    weight: 5,
    arbitrary: fc
      .constantFrom(
        "tools/list",
        "prompts/list",
        "resources/list",
        "resources/templates/list",
        "server/discover",
        "notifications/initialized",
        "ping",
      )
      .chain((method) => named(method)),
  },
);
const habits = fc.record({
  id: fc.oneof(fc.maxSafeInteger(), text),
  capabilities: one({}, { elicitation: {} }, { elicitation: { url: {} } }, ALL_CAPABILITIES),
  progressToken: maybe(one(0, "p")),
  logLevel: maybe(level),
  accept: mostly(
    one("application/json, text/event-stream"),
    one("application/json", "text/event-stream", "*/*", undefined),
  ),
  session: maybe(one("s", "s.url")),
});

const below = (parent: string[], paths: string) =>
  paths.split(" ").map((path) => [...parent, ...path.replace("~", KEY).split(">")]);
const CAPABILITY_PATHS =
  "elicitation elicitation>form elicitation>form>applyDefaults elicitation>url elicitation>other sampling sampling>tools " +
  "sampling>context roots roots>listChanged experimental experimental>some extensions extensions>other tasks tasks>list other";
const INFO_PATHS =
  "name version title description websiteUrl icons icons>0 icons>0>src icons>0>mimeType icons>0>sizes icons>0>theme";
/** Every place in a request that an SDK looks at. */
const PATHS = [
  ...below([], "jsonrpc id method params result other @proto"),
  ...below(
    ["params"],
    "name arguments uri cursor task inputResponses requestState protocolVersion capabilities clientInfo _meta other @proto",
  ),
  ...below(
    ["params", "_meta"],
    "progressToken ~related-task ~protocolVersion ~clientCapabilities ~clientInfo ~logLevel other",
  ),
  ...below(["params", "capabilities"], CAPABILITY_PATHS),
  ...below(["params", "clientInfo"], INFO_PATHS),
  ...below(["params", "_meta", `${KEY}clientCapabilities`], CAPABILITY_PATHS),
  ...below(["params", "_meta", `${KEY}clientInfo`], INFO_PATHS),
];
const HEADER_FLAWS = Object.entries({
  "mcp-protocol-version": [undefined, "", MODERN, "2025-06-18", "2027-01-01", "2020-01-01", "new"],
  "mcp-method": [undefined, "", "tools/list", "TOOLS/CALL"],
  "mcp-name": [undefined, "", "other", "=?base64?YWN0?=", "=?base64?!?="],
  "content-type": ["Application/JSON; charset=utf-8", "application/json; a, text/plain", "text/plain"],
}).flatMap(([name, values]) => values.map((value) => ({ [name]: value })));

const childOf = (parent: unknown, key: string) => (parent as Record<string, unknown> | undefined)?.[key];

function withValue(parent: unknown, [key, ...rest]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const copy = Object.assign(Array.isArray(parent) ? [] : {}, parent);
  return Object.assign(copy, { [key]: withValue(childOf(parent, key), rest, value) });
}

const flaw = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.tuple(fc.constantFrom(...PATHS), one(...ODD_VALUES)).map(([path, value]) => (sent: Sent) => ({
      ...sent,
      body: withValue(sent.body, path, value),
    })),
  },
  {
    weight: 3,
    arbitrary: fc
      .constantFrom(...HEADER_FLAWS)
      .map((odd) => (sent: Sent) => ({ ...sent, headers: { ...sent.headers, ...odd } })),
  },
  { weight: 1, arbitrary: fc.constant((sent: Sent) => ({ ...sent, body: [sent.body] })) },
);

export function requests(versions: (string | undefined)[]): fc.Arbitrary<Sent> {
  const flaws = mostly(fc.constant([]), fc.array(flaw, { minLength: 1, maxLength: 2 }));
  return fc
    .tuple(fc.constantFrom(...versions), methods, habits, flaws)
    .map(([version, [method, own], usual, found]) =>
      found.reduce((sent: Sent, apply) => apply(sent), compose(version, method, { ...own }, usual)),
    );
}

/** A sound request with each single flaw in turn, so that none is left to chance. */
export function singleFlaws(version: string, method: string, own: Record<string, unknown>): Sent[] {
  const sent = compose(version, method, own, { progressToken: 1 });
  const params = childOf(sent.body, "params");
  // What the client says of itself is in `params` or in `_meta`, by the revision.
  const has = (path: string[]) =>
    path[1] === "_meta" ? version === MODERN || path.length < 4 : path.length < 3 || childOf(params, String(path[1]));
  return [
    ...PATHS.filter(has).flatMap((path) =>
      ODD_VALUES.map((value) => ({ ...sent, body: withValue(sent.body, path, value) })),
    ),
    ...HEADER_FLAWS.map((odd) => ({ ...sent, headers: { ...sent.headers, ...odd } })),
  ];
}

const textPart = text.map((words) => ({ type: "text", text: words }));
const oddPart = one(
  { type: "image", data: "AAAA", mimeType: "image/png" },
  { type: "image", data: "not Base64!", mimeType: "image/png" },
  { type: "resource", resource: { uri: "test://a" } },
  { type: "resource_link", uri: "test://a", name: "a" },
  { type: "text", text: "x", other: 1 },
  { type: "text", text: "x", annotations: { priority: 7 } },
  { type: "text", text: 7 },
  { type: "video", text: "x" },
  null,
);
const result = fc.record({
  content: fc.array(mostly(textPart, oddPart), { maxLength: 2 }),
  structuredContent: maybe(fc.jsonValue({ maxDepth: 1 })),
  isError: maybe(fc.boolean()),
  _meta: maybe(one({}, { a: 1 })),
});
const oddFields = one(
  { content: undefined },
  { content: "x" },
  { isError: 1 },
  { _meta: 7 },
  { _meta: null },
  { _meta: { [`${KEY}serverInfo`]: 7 } },
  { resultType: "complete" },
  { resultType: "input_required" },
  { other: 1 },
);

/** What the tool `act` does when it is called. */
export const behaviours = fc.record({
  logs: fc.array(level, { maxLength: 2 }),
  progress: maybe(fc.nat(9)),
  ending: mostly(fc.constant("returns"), fc.constantFrom("throws", "elicits", "samples", "needs a link")),
  result: mostly<object>(
    result,
    fc.tuple(result, oddFields).map(([sound, odd]) => ({ ...sound, ...(odd as object) })),
  ),
});
