import { type App, accessTo, type Parts } from "../../core/index.js";
import { handlerTool, type Output, type Tool } from "../../loader/index.js";
import type { Settings } from "../settings.js";
import type { Audience } from "./kept-replies.js";
import { FILE_URI, MORE_KEY, RESULT_TOOL } from "./names.js";
import { createKeptReplies, presentToHost, presentToModel } from "./present.js";

export function setup(app: App<Settings>): Parts {
  const [tool, promptsTool] = [resultTool(app, "host"), resultTool(app, "prompt")];
  return {
    catalog({ program, entries, add }) {
      const callsApis = program.tools.some(({ kind }) => kind === "operation" || kind === "workflow");
      const passesReplyOn = ({ kind, name }: Tool): boolean =>
        kind === "operation" ||
        kind === "workflow" ||
        (callsApis && (kind === "call" || name === "gptserve_read_operation"));
      const isNeeded = [...entries.values()].some((entry) => passesReplyOn(entry.tool));
      if (isNeeded && !entries.has(RESULT_TOOL)) add(tool).isAuxiliary = true;
    },
    present(output, entry, caller) {
      if (!needsPresenting(output) || output.mcp || entry.tool.options.result === "mcp") return undefined;
      return presentToHost(app, output, entry, caller, app.catalog.entries.get(RESULT_TOOL)?.tool === tool);
    },
    modelReplies: {
      needsPresenting,
      present: (output, run) => presentToModel(app, output, run.caller, accessTo(run.tool, app.settings)),
      toolFor: (text) => (text.includes(MORE_KEY) ? promptsTool : undefined),
    },
    resources: {
      list: () => [],
      async read(uri, { caller }) {
        if (!uri.startsWith(FILE_URI)) return undefined;
        const [kept, id] = [app.shared(createKeptReplies), uri.slice(FILE_URI.length)];
        const head = await kept.head(id, caller, "host");
        if (head?.type !== "file") return undefined;
        const blob = await kept.piece(id, caller, 0);
        return blob === undefined ? undefined : [{ uri, mimeType: head.mimeType, blob }];
      },
    },
  };
}

/** What an output filter has not seen must not get around it. */
function needsPresenting({ reply, whole, media, isFiltered }: Output): boolean {
  return !isFiltered && (whole !== undefined || (reply !== undefined && (reply.useful ?? media) !== undefined));
}

function resultTool(app: App<Settings>, audience: Audience): Tool {
  return handlerTool({
    name: RESULT_TOOL,
    description: "Gives more of a cut reply.",
    properties: {
      id: { type: "string" },
      offset: { type: "integer", minimum: 0 },
      fields: { type: "array", items: { type: "string" } },
    },
    options: { title: "Read more", readOnly: true, openWorld: false, required: ["id"] },
    async handle({ id, offset = 0, fields = [] }, { caller, limits }) {
      const { readPage } = await import("./pages.js");
      const wanted = { id: String(id), offset: Number(offset), fields: fields as string[] };
      return readPage(app.shared(createKeptReplies), { ...wanted, caller, audience, budget: limits.maxReplyBytes });
    },
  });
}
