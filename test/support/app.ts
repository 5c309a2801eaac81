import { onTestFinished } from "vitest";
import { type CliOptions, cli } from "./cli.js";
import { fakeModel } from "./fake-model.js";
import { folder } from "./files.js";
import { connect, serve } from "./serve.js";

/** A `main.gpt` and a fake model, to run or to serve within one test. */
export async function app(source: string, script: Parameters<typeof fakeModel>[0] = [], files = {}) {
  const model = await fakeModel(script);
  const cwd = folder({ "main.gpt": source, ...files });
  onTestFinished(async () => void (await model.close()));
  return {
    cwd,
    model,
    run: (args: string[] = [], options: CliOptions = {}) =>
      cli(["run", "--disable-cache", "main.gpt", ...args], { cwd, ...options, env: { ...model.env, ...options.env } }),
    async serve(...flags: string[]) {
      const server = await serve(["main.gpt", ...flags], { cwd, env: model.env });
      onTestFinished(() => server.stop());
      return { server, client: await connect(server.url) };
    },
  };
}
