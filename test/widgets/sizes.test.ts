import { expect, onTestFinished, test } from "vitest";
import { builtInWidgets } from "../../server/features/widgets/bundler/built-ins.js";
import { folder } from "../support/files.js";
import { connect, serve } from "../support/serve.js";

test("each built-in page is under 500 KB, and the smallest custom widget under 250 KB", async () => {
  const names = [...builtInWidgets().map(({ name }) => name), "smallest"];
  expect(names).toEqual(expect.arrayContaining(["table", "auto", "map"]));
  const app = folder({
    "app.gpt": names.map((name) => `Name: ${name}\nMetadata: widget: ${name}\n\n#!sys.echo\nHello\n`).join("---\n"),
    "widgets/smallest.tsx": "export default () => <p>Hello</p>;",
  });
  const client = await connect((await serve([app])).url);
  onTestFinished(() => client.close());
  const { tools } = await client.listTools();
  for (const name of names) {
    const uri = tools.find((tool) => tool.name === name)?._meta?.["openai/outputTemplate"];
    const [page] = (await client.readResource({ uri: String(uri) })).contents;
    const bytes = Buffer.byteLength((page as { text: string }).text);
    expect.soft(bytes, name).toBeLessThan(name === "smallest" ? 250_000 : 500_000);
  }
});
