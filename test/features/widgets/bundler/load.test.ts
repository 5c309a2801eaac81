import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../../../server/base/index.js";
import { Builder } from "../../../../server/features/widgets/bundler/builder.js";
import { builtInWidgets } from "../../../../server/features/widgets/bundler/built-ins.js";
import { loadWidgets } from "../../../../server/features/widgets/bundler/load.js";
import { folder } from "../../../support/files.js";
import { app, showing } from "./support.js";

test("each built-in widget is under 500 KB", async () => {
  const wanted = builtInWidgets().map(({ name }) => name);
  const { widgets, problems } = await loadWidgets({ dirs: [], wanted, cacheDir: folder() });
  expect(problems).toEqual([]);
  expect(widgets.map(({ name }) => name)).toEqual(expect.arrayContaining(["table", "map"]));
  for (const { name, html } of widgets) expect(Buffer.byteLength(html), name).toBeLessThan(500_000);
}, 180_000);

test("a warm builder follows Tailwind classes into new modules, and a broken save keeps the last page", async () => {
  const { dir, cacheDir } = app({ "a.css": '@import "tailwindcss";', "w.tsx": `import "./a.css"; ${showing("one")}` });
  const options = { dirs: [dir], cacheDir, builder: new Builder() };
  try {
    expect((await loadWidgets(options)).widgets[0]?.html).not.toContain("padding:13px");
    writeFileSync(join(dir, "_part.tsx"), 'export default () => <p className="p-[13px]" />;');
    writeFileSync(join(dir, "w.tsx"), 'import "./a.css"; export { default } from "./_part";');
    const { widgets } = await loadWidgets(options);
    expect(widgets[0]?.html).toContain("padding:13px");
    expect(widgets[0]?.inputs).toContain(join(dir, "_part.tsx"));
    writeFileSync(join(dir, "_part.tsx"), "export default <");
    expect(await loadWidgets({ ...options, lastGood: widgets })).toMatchObject({ widgets, broken: [{ name: "w" }] });
  } finally {
    options.builder.close();
  }
});

test("a slow build, a large page and an HTML widget's missing file are each reported", async () => {
  const { dir, cacheDir } = app({ "a.html": "<p>hello</p>", "b.html": '<p>\n<img src="absent.png">' });
  const load = (limits: object) => loadWidgets({ dirs: [dir], cacheDir, limits: { ...DEFAULT_LIMITS, ...limits } });
  expect(JSON.stringify((await load({ widgetBuildTimeout: 0.001 })).problems)).toContain("--widget-build-timeout");
  expect((await load({ maxWidgetBytes: 10 })).problems).toMatchObject([
    { severity: "warning", fix: expect.stringContaining("public/") },
    { message: 'cannot find "absent.png"', at: { line: 2 } },
  ]);
});
