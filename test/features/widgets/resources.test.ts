import { expect, test } from "vitest";
import type { Widget } from "../../../server/features/widgets/bundler/types.js";
import { widgetResources, widgetToolMeta } from "../../../server/features/widgets/resources.js";

function widget(changes: Partial<Widget> = {}): Widget {
  return {
    name: "my card",
    dir: "/a",
    file: "/a/my card.tsx",
    hash: "0123",
    html: "old",
    metadata: {},
    inputs: [],
    ...changes,
  };
}

const BASE = "https://own.example/apps";
const templateOf = (of: Widget) => widgetToolMeta(of)["openai/outputTemplate"] as string;

test("both variants are linked from the tool, and carry the CSP in both dialects in list and read", () => {
  const csp = { connectDomains: ["https://api.example"], frameDomains: ["https://frame.example"] };
  const card = widget({ metadata: { csp, invoking: "Opening", prefersBorder: false } });
  const { list: listAt, read } = widgetResources([card]);
  const list = listAt(BASE);
  const connect = ["https://api.example", "https://own.example"];
  const _meta = {
    ui: { csp: { ...csp, connectDomains: connect, resourceDomains: ["https://own.example"] }, prefersBorder: false },
    "openai/widgetCSP": {
      connect_domains: connect,
      resource_domains: ["https://own.example"],
      frame_domains: ["https://frame.example"],
    },
    "openai/widgetPrefersBorder": false,
  };
  expect(list.map(({ mimeType }) => mimeType)).toEqual(["text/html+skybridge", "text/html;profile=mcp-app"]);
  expect(widgetToolMeta(card)).toStrictEqual({
    "openai/outputTemplate": list[0]?.uri,
    ui: { resourceUri: list[1]?.uri },
    "openai/toolInvocation/invoking": "Opening",
  });
  for (const { uri, mimeType, _meta: listed } of list) {
    expect(listed).toStrictEqual(_meta);
    expect(read(uri as string, BASE)).toStrictEqual({ uri, mimeType, text: "old", _meta });
  }
});

test("a changed widget has a new URI, and the old one answers with the new page of the same app", () => {
  const [changed, namesake] = [widget({ hash: "4567", html: "new" }), widget({ dir: "/b", html: "other" })];
  const { read } = widgetResources([namesake, changed]);
  expect(templateOf(changed)).not.toBe(templateOf(widget()));
  expect(read(templateOf(widget()), BASE)?.text).toBe("new");
  expect(read(templateOf(namesake), BASE)?.text).toBe("other");
  expect(read(templateOf(widget({ name: "absent" })), BASE)).toBeUndefined();
  expect(read("file:///a", BASE)).toBeUndefined();
});

test("the URIs of an app that was moved still answer", () => {
  expect(widgetResources([widget({ dir: "/moved" })]).read(templateOf(widget()), BASE)?.text).toBe("old");
});
