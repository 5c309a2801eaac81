import { globMatcher } from "../base/index.js";
import { displayName, formerNames } from "./names.js";
import type { Tool } from "./tool.js";

/** Patterns: a name or glob, `tag:GLOB`, `method:GET` or `path:GLOB`. */
export interface Choice {
  readonly only?: readonly string[];
  readonly except?: readonly string[];
}

/** `name` is the one that the tool is served under. */
type Test = (tool: Tool, name: string) => boolean;

/** A tool is chosen when it matches any of `only`, or there are none, and none of `except`. */
export function chooser({ only = [], except = [] }: Choice): Test {
  const [wanted, unwanted] = [only.map(testOf), except.map(testOf)];
  return (tool, name) =>
    (wanted.length === 0 || wanted.some((test) => test(tool, name))) && !unwanted.some((test) => test(tool, name));
}

function testOf(pattern: string): Test {
  const [, field, glob = pattern] = /^(tag|method|path):\s*(.*)$/is.exec(pattern) ?? [];
  const matches = globMatcher(glob);
  if (!field) return (tool, name) => matches(name) || matches(displayName(tool)) || formerNames(tool).some(matches);
  const key = field.toLowerCase() as "tag" | "method" | "path";
  return (tool) =>
    tool.kind === "operation" && (key === "tag" ? tool.operation.tags : [tool.operation[key]]).some(matches);
}

/** What the metadata says, or else what an operation's method does. */
export function isReadOnly(tool: Tool): boolean {
  const method = tool.kind === "operation" ? tool.operation.method : "";
  return tool.options.readOnly ?? ["GET", "HEAD", "OPTIONS", "TRACE", "QUERY"].includes(method);
}
