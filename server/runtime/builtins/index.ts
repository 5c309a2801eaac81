import type { ToolOf } from "../../loader/index.js";
import type { Call } from "../call.js";
import type { ToolResult } from "../types.js";
import { abort } from "./abort.js";
import { append } from "./append.js";
import { chatCurrent } from "./chat-current.js";
import { chatFinish } from "./chat-finish.js";
import { chatHistory } from "./chat-history.js";
import { context } from "./context.js";
import { credential } from "./credential.js";
import { download } from "./download.js";
import { exec } from "./exec.js";
import { find } from "./find.js";
import { getenv } from "./getenv.js";
import { httpGet } from "./http-get.js";
import { httpHtml2text } from "./http-html2text.js";
import { httpPost } from "./http-post.js";
import { ls } from "./ls.js";
import { modelProviderCredential } from "./model-provider-credential.js";
import { prompt } from "./prompt.js";
import { read } from "./read.js";
import { remove } from "./remove.js";
import type { Builtin } from "./shared.js";
import { stat } from "./stat.js";
import { timeNow } from "./time-now.js";
import { write } from "./write.js";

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
