import type { ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";
import { abort, chatCurrent, chatFinish, chatHistory } from "./chat.js";
import { context } from "./context.js";
import { credential, modelProviderCredential, prompt } from "./credentials.js";
import { exec } from "./exec.js";
import { append, ls, read, remove, stat, write } from "./files.js";
import { find } from "./find.js";
import type { Builtin } from "./shared.js";
import { timeNow } from "./time-now.js";
import { getenv } from "./variables.js";
import { download, httpGet, httpHtml2text, httpPost } from "./web.js";

const BUILTINS: Readonly<Record<string, Builtin>> = {
  "github.com/gptscript-ai/credential": credential,
  "sys.abort": abort,
  "sys.append": append,
  "sys.chat.current": chatCurrent,
  "sys.chat.finish": chatFinish,
  "sys.chat.history": chatHistory,
  "sys.context": context,
  "sys.download": download,
  "sys.exec": exec,
  "sys.find": find,
  "sys.getenv": getenv,
  "sys.http.get": httpGet,
  "sys.http.html2text": httpHtml2text,
  "sys.http.post": httpPost,
  "sys.ls": ls,
  "sys.model.provider.credential": modelProviderCredential,
  "sys.prompt": prompt,
  "sys.read": read,
  "sys.remove": remove,
  "sys.stat": stat,
  "sys.time.now": timeNow,
  "sys.workspace.ls": ls,
  "sys.workspace.read": read,
  "sys.workspace.write": write,
  "sys.write": write,
};

export async function runBuiltin(call: Call, tool: ToolOf<"builtin">): Promise<ToolResult> {
  const outcome = await (BUILTINS[tool.builtin] as Builtin)(call);
  return typeof outcome === "string" ? { text: outcome } : outcome;
}
