import fc from "fast-check";
import { expect, test } from "vitest";
import type { Message } from "../../server/model/index.js";
import { estimateTokens, trimToFit } from "../../server/model/trim.js";

/** Exchanges, each of steps, each of the sizes of its results. */
const shapes = fc.array(fc.array(fc.array(fc.nat(4000), { maxLength: 3 }), { maxLength: 3 }), {
  minLength: 1,
  maxLength: 5,
});

function chatOf(shape: number[][][]): Message[] {
  const exchanges = shape.flatMap((steps, turn): Message[] => [
    { role: "user", text: `question ${turn}` },
    ...steps.flatMap((sizes, step): Message[] => {
      const toolCalls = sizes.map((_, n) => ({ id: `${turn}.${step}.${n}`, name: "f", arguments: "{}" }));
      const results = toolCalls.map(({ id }, n): Message => ({ role: "tool", callId: id, text: "x".repeat(sizes[n]) }));
      return [{ role: "assistant", text: "", toolCalls }, ...results];
    }),
  ]);
  return [{ role: "system", text: "rules" }, ...exchanges];
}

test("a trimmed chat fits, keeps what matters, and pairs every call with its result", () => {
  const property = fc.property(shapes, fc.integer({ min: 500, max: 5000 }), (shape, budget) => {
    const request = trimToFit({ model: "m", functions: [], messages: chatOf(shape) }, budget);
    const { messages } = request;
    expect(estimateTokens(request)).toBeLessThan(budget * 1.2);
    expect(messages.slice(0, 2)).toMatchObject([{ text: "rules" }, { role: "user" }]);
    expect(messages).toContainEqual({ role: "user", text: `question ${shape.length - 1}` });
    const calls = messages.flatMap((message) =>
      message.role === "assistant" ? message.toolCalls.map(({ id }) => id) : [],
    );
    expect(messages.flatMap((message) => (message.role === "tool" ? message.callId : []))).toEqual(calls);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
