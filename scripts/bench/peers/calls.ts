import assert from "node:assert/strict";
import type { Connection } from "./client.js";

/** Makes one call, and throws unless the answer is right. */
export type Call = (connection: Connection) => Promise<void>;

let serial = 0;
export const uniqueText = (): string => `text-${++serial}`;

/** `#!sys.echo` answers with a fixed text, here the tool's name. Sending that text suits the true echoes too. */
export function echoCall(tool: string): Call {
  return async (connection) => assert.equal(await connection.call(tool, { text: tool }), tool);
}

export function commandCall(tool: string): Call {
  return async (connection) => {
    const text = uniqueText();
    assert.equal(await connection.call(tool, { text }), text);
  };
}

/** Each server has its own spelling of the operation `repos/get`. */
export function repoTool(names: readonly string[]): string {
  const name = names.find((candidate) => /^repos?[^a-z]*get$/i.test(candidate));
  assert(name && names.length > 1000, `GitHub's operations are missing from a list of ${names.length} tools`);
  return name;
}

export function repoCall(tool: string, prefix = ""): Call {
  return async (connection) => {
    const repo = prefix + uniqueText();
    const reply = JSON.parse(await connection.call(tool, { owner: "octo", repo })) as { full_name?: string };
    assert.equal(reply.full_name, `octo/${repo}`);
  };
}
