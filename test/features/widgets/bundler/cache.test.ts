import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadWidgets } from "../../../../server/features/widgets/bundler/load.js";
import { folder } from "../../../support/files.js";
import { app, showing } from "./support.js";

function entryIn(cacheDir: string) {
  const names = readdirSync(cacheDir, { recursive: true, encoding: "utf8" });
  return join(cacheDir, names.find((name) => name.endsWith(".json")) as string);
}

test("an unchanged widget is not built again, and a damaged entry is", async () => {
  const { dir, cacheDir, load } = app({ "w.tsx": showing("hello") });
  const first = await load();
  const written = statSync(entryIn(cacheDir)).mtimeMs;
  writeFileSync(join(dir, "w.tsx"), showing("hello"));
  expect(await load()).toEqual(first);
  expect(statSync(entryIn(cacheDir)).mtimeMs).toBe(written);

  for (const damaged of ['{"html": "cut sho', readFileSync(entryIn(cacheDir)).subarray(0, -100)]) {
    writeFileSync(entryIn(cacheDir), damaged);
    expect(await load()).toEqual(first);
  }
});

test("a change to any input gives a new hash", async () => {
  const files = (n: number) => ({
    "w/text.ts": `export default "text ${n}";`,
    "w/about.ts": `export default "about ${n}";`,
    "w/imported.css": `b { margin: ${n}px }`,
    "w/composed.css": `.base { padding: ${n}px }`,
    "w/in-style.png": `picture ${n}`,
    "w/in-code.png": `picture ${n}`,
    "../node_modules/pkg/index.js": `export default "package ${n}";`,
  });
  const { dir, load } = app({
    ...files(1),
    "w/a.css": '@import "./imported.css"; p { background: url(./in-style.png) }',
    "w/a.module.css": '.a { composes: base from "./composed.css" }',
    "w/widget.tsx": `
      import "./a.css";
      import styles from "./a.module.css";
      import about from "./about";
      import picture from "./in-code.png";
      import pkg from "pkg";
      import text from "./text";
      export const widgetMetadata = { description: about };
      export default () => <p className={styles.a}>{text}{picture}{pkg}{Object.keys(import.meta.glob("./*.txt"))}</p>;`,
  });
  const hashes = [(await load()).widgets[0]?.hash];
  for (const [name, content] of Object.entries({ ...files(2), "w/new.txt": "" })) {
    writeFileSync(join(dir, name), content);
    const { widgets, problems } = await load();
    expect(problems).toEqual([]);
    expect(hashes, name).not.toContain(widgets[0]?.hash);
    hashes.push(widgets[0]?.hash);
  }
});

test("a cache that cannot be written costs only a warning", async () => {
  const { dir } = app({ "w.tsx": showing("hello") });
  const { widgets, problems } = await loadWidgets({ dirs: [dir], cacheDir: join(folder({ file: "" }), "file") });
  expect(widgets).toHaveLength(1);
  expect(problems).toMatchObject([{ severity: "warning", message: expect.stringContaining("could not be cached") }]);
});
