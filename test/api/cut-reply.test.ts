import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { run } from "../../server/index.js";
import { folder } from "../support/files.js";
import { mockApi } from "../support/mock-api.js";

test("run() tells of a reply that was cut", async () => {
  const choice = { index: 0, delta: { role: "assistant", content: "Once upon" }, finish_reason: "length" };
  const api = await mockApi((_, response) => {
    response.writeHead(200, { "content-type": "text/event-stream" });
    response.end(`data: ${JSON.stringify({ choices: [choice] })}\n\ndata: [DONE]\n\n`);
  });
  vi.stubEnv("OPENAI_BASE_URL", api.url);
  onTestFinished(async () => void (await api.close()));
  const running = run(join(folder({ "a.gpt": "Tell a tale." }), "a.gpt"));
  const replies = [];
  for await (const event of running) if (event.type === "modelReply") replies.push(event);
  expect(replies).toMatchObject([{ cut: expect.stringContaining("was cut") }]);
  expect((await running).text).toBe("Once upon");
});
