import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { loadWidgets } from "../../../../server/features/widgets/bundler/load.js";
import { folder } from "../../../support/files.js";
import { app, showing } from "./support.js";

describe("finding widgets", () => {
  test("takes NAME.tsx and NAME/widget.tsx from each folder, and nothing else", async () => {
    const first = app({
      "card.tsx": showing("first card"),
      "Map/Widget.TSX": showing("a map"),
      "_shared.tsx": "export const x = 1;",
      "card.test.tsx": "",
      "parts/button.tsx": "",
    });
    const second = app({ "card/widget.tsx": showing("second card"), "card.tsx": showing("a clash") });
    const dirs = [first.dir, second.dir, first.dir, join(first.dir, "absent")];
    const { widgets, problems } = await loadWidgets({ dirs, cacheDir: folder() });
    expect(widgets.map(({ name, dir }) => [name, dir])).toEqual([
      ["Map", first.dir],
      ["card", first.dir],
      ["card", second.dir],
    ]);
    expect(widgets[2]?.html).toContain("second card");
    expect(problems).toMatchObject([{ message: expect.stringContaining("already defined") }]);
  });
});

describe("the page", () => {
  test("holds its styles, pictures, fonts, lazy modules and packages, and production React", async () => {
    const picture = Buffer.alloc(20_000, 1);
    const font = Buffer.alloc(20_000, 2);
    const { widgets, problems } = await app({
      "../tsconfig.json": '{"extends": "absent", "compilerOptions": {"jsx": "preserve"}}',
      "../node_modules/greet/index.js":
        'import { useId } from "react"; export default () => "from a package" + useId();',
      "../node_modules/react/index.js": 'export const useId = () => "a second React";',
      "all/a.png": picture,
      "all/a.woff2": font,
      "all/plain.css": "@font-face { font-family: A; src: url(./a.woff2) } h1 { color: #123456 }",
      "all/box.module.css": ".box { margin: 77px }",
      "all/lazy.ts": 'export default "loaded late";',
      "all/widget.tsx": `
        import greet from "greet";
        import picture from "./a.png";
        import styles from "./box.module.css";
        import "./plain.css";
        export default () => <img src={picture} alt={greet()} className={styles.box} onClick={() => import("./lazy").then(console.log)} />;`,
    }).load();
    expect(problems).toEqual([]);
    const html = widgets[0]?.html ?? "";
    const parts = [
      picture.toString("base64"),
      font.toString("base64"),
      "#123456",
      "77px",
      "loaded late",
      "from a package",
    ];
    for (const part of [...parts, "Minified React error"]) expect(html.includes(part), part.slice(0, 30)).toBe(true);
    expect(/a second React|jsxDEV|\beval\(|new Function|<link|<script[^>]* src=/.exec(html)?.[0]).toBeUndefined();
  });

  test("leaves out widgetMetadata and zod, and reads them without running browser code", async () => {
    const { widgets, problems } = await app({
      "inline.tsx": `
        import { useToolResult, type WidgetMetadata } from "gptserve/widget";
        import { z } from "zod";
        // Non-ASCII text must not shift what is cut: é 😀
        const TITLE = "Shared title";
        const city = z.string().describe("Only for the model");
        const props = z.object({ city, days: z.number().default(3) });
        export const widgetMetadata: WidgetMetadata = { description: TITLE, props, csp: { connectDomains: ["https://a.example/"] } };
        const width = window.innerWidth;
        function Row(props: { city?: string }) { const { city } = props; return <b>{city}</b>; }
        export default function Widget() {
          return <p title={TITLE + width}><Row city={useToolResult<z.infer<typeof props>>().output?.city} /></p>;
        }`,
      "listed.tsx": `
        import * as z from "zod";
        const meta = { props: z.object({}), description: "Only for the model" };
        const Widget = () => <p>{document.title}</p>;
        export { meta as widgetMetadata, Widget as default };`,
      "moved/meta.ts":
        'import { z } from "zod"; export const widgetMetadata = { props: z.object({}), description: "Only for the model" };',
      "moved/widget.tsx": `export { widgetMetadata } from "./meta";\n${showing("moved")}`,
    }).load();
    expect(problems).toEqual([]);
    expect(widgets[0]?.metadata).toEqual({
      description: "Shared title",
      csp: { connectDomains: ["https://a.example"] },
      props: {
        type: "object",
        properties: {
          city: { type: "string", description: "Only for the model" },
          days: { type: "number", default: 3 },
        },
        required: ["city"],
      },
    });
    expect(widgets[0]?.html.includes("Shared title")).toBe(true);
    expect(widgets).toHaveLength(3);
    for (const { html, metadata } of widgets) {
      expect(metadata.props?.type).toBe("object");
      expect(/Only for the model|ZodError/.exec(html)?.[0]).toBeUndefined();
      expect(Buffer.byteLength(html)).toBeLessThan(250_000);
    }
  });

  test("is the same however its sources were saved", async () => {
    const sources = {
      "widget.tsx":
        'import "./a.css";\nimport { text } from "./text";\nexport const widgetMetadata = { description: "Café €" };\nexport default () => <p>“{text}”</p>;\n',
      "text.ts": "export const text = `naïve\n€`;\n",
      "a.css": 'p::after {\n  content: "é€";\n}\n',
    };
    const encoders = [
      (text: string) => text,
      (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
      (text: string) => iconv.encode(text, "utf-16le", { addBOM: true }),
      (text: string) => iconv.encode(text, "utf-16be"),
      (text: string) => iconv.encode(text, "windows-1252"),
    ];
    const dirs = encoders.map(
      (encode) =>
        app(Object.fromEntries(Object.entries(sources).map(([name, text]) => [`w/${name}`, encode(text)]))).dir,
    );
    const { widgets, problems } = await loadWidgets({ dirs, cacheDir: folder() });
    expect(problems).toEqual([]);
    expect(widgets[0]?.metadata.description).toBe("Café €");
    expect(widgets.map(({ hash }) => hash)).toEqual(encoders.map(() => widgets[0]?.hash));
  });
});

test("each broken widget is reported with its file and line, and the others build", async () => {
  const fine = showing("fine");
  const typed = "interface A {\n  a: 1;\n}\n\n";
  const metadata = (body: string) => `import { z } from "zod";\nexport const widgetMetadata = {\n${body}\n};\n${fine}`;
  const { dir, load } = app({
    "a-syntax.tsx": `${typed}export default () => <p>;`,
    "b-import.tsx": `${typed}import x from "absent";\nexport default () => x;`,
    "c-export.tsx": `${typed}import { useNothing } from "gptserve/widget";\nexport default () => useNothing();`,
    "d-part/widget.tsx": `import "./part";\n${fine}`,
    "d-part/part.ts": `${typed}const = 1;`,
    "e-style/widget.tsx": `import "./a.css";\n${fine}`,
    "e-style/a.css": "p { color: red }\n\nb { color: red",
    "f-default.tsx": "export const Widget = () => null;",
    "g-key.tsx": metadata("prefersBoarder: true"),
    "h-origin.tsx": metadata('csp: { connectDomains: ["https://a.example; script-src *"] }'),
    "i-props.tsx": metadata("props: z.object({ when: z.date() })"),
    "j-window.tsx": metadata("description: window.name"),
    "k-exit.tsx": metadata("description: process.exit(3)"),
    "l-legacy/widget.tsx": `import "./a.css";\n${fine}`,
    "l-legacy/a.css": '@import "./b.css";',
    "l-legacy/b.css": iconv.encode('p::after { content: "é" }', "windows-1252"),
    "m-picture/widget.tsx": `import "./a.css";\n${fine}`,
    "m-picture/a.css": "p { color: red }\nb { background: url(./absent.png) }",
    "n-node.tsx": `${typed}import fs from "node:fs";\nexport default () => fs.readFileSync("a");`,
    "z-good.tsx": fine,
  });
  const { widgets, problems } = await load();
  const problem = (file: string, line: number | undefined, text: string) => [
    join(dir, file),
    line,
    expect.stringContaining(text),
  ];
  expect(problems.map(({ at, message, fix }) => [at?.file, at?.line, `${message} ${fix}`])).toEqual([
    problem("a-syntax.tsx", 5, "Unexpected"),
    problem("b-import.tsx", 5, 'cannot find "absent"'),
    problem("c-export.tsx", 5, '"useNothing" is not exported'),
    problem("d-part/part.ts", 5, "Unexpected"),
    problem("e-style/a.css", 3, "Unclosed block"),
    problem("f-default.tsx", 1, "no default export"),
    problem("g-key.tsx", 3, 'Did you mean "prefersBorder"?'),
    problem("h-origin.tsx", 3, "expected an origin"),
    problem("i-props.tsx", 3, "Date cannot be represented"),
    problem("j-window.tsx", 2, "window is not defined"),
    problem("k-exit.tsx", undefined, "exit code 3"),
    problem("l-legacy/b.css", 1, "must be UTF-8"),
    problem("m-picture/a.css", 2, 'cannot find "./absent.png"'),
    problem("n-node.tsx", 5, "is part of Node"),
  ]);
  expect(widgets.map(({ name }) => name)).toEqual(["z-good"]);
});
