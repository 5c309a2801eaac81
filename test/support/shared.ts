import { inject } from "vitest";

/** Where a program that all test files share listens. global-setup.ts starts it for the first that asks. */
export async function addressOf(program: "browser" | "postgres"): Promise<string> {
  const reply = await fetch(`${inject("sharedPrograms")}/${program}`);
  if (!reply.ok) throw new Error(await reply.text());
  return reply.text();
}
