import { GptserveError, type Location, tryParseJson } from "../base/index.js";
import { parseCommandLine } from "../language/index.js";
import { readMcpServer } from "./mcp-server.js";
import type { Body } from "./tool.js";

/** Tells from a `.gpt` tool's body which kind of tool it is. */
export function readBody(text: string, at: Location): Body {
  if (text === "") return { kind: "bundle" };
  if (!text.startsWith("#!")) return { kind: "prompt", text: text.replace(/^!!/, "") };
  const [line = "", script = ""] = text.slice(2).split(/\n(.*)/s, 2);
  const [, word, rest = ""] = /^\s*(\S*)\s*(.*)$/s.exec(line) ?? [];
  if (/^\s*https?:\/\//.test(line)) return { kind: "http", url: line.trim() };
  switch (word) {
    case "sys.echo":
      return { kind: "echo", text: [rest.trimEnd(), script].filter(Boolean).join("\n") };
    case "mcp":
      return { kind: "bundle", server: readMcpServer(`${rest}\n${script}`, at) };
    case "sys.text": {
      const content = tryParseJson(script);
      if (typeof content === "string") return { kind: "text", text: content };
      throw new GptserveError("invalid", '"#!sys.text" must be followed by one JSON string', { at });
    }
    case "sys.call":
      return { kind: "call", line: rest.trim(), text: script };
    case "sys.daemon": {
      const [option = "", path = ""] = /^\(\s*path\s*=([^)]*)\)/.exec(rest) ?? [];
      const words = parseCommandLine(rest.slice(option.length), at);
      return { kind: "daemon", command: { words, script }, readyPath: path.trim().replace(/^\/?/, "/") };
    }
    default:
      return { kind: "command", command: { words: parseCommandLine(line, at), script } };
  }
}
