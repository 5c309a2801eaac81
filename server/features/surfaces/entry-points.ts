import { isObject, type JsonObject, messageOf, type Problem } from "../../base/index.js";
import type { Icon, ServedTool } from "../../core/index.js";
import { checkArguments } from "../../runtime/index.js";

type EntryPoint = { readonly type: "global" | "thread" } | { readonly type: "file"; readonly extensions: string[] };
type Fault = Pick<Problem, "message" | "fix">;

const EXTENSION = /^(?:\.[\p{L}\p{N}_+-]+)+$/u;
const FILE_SCHEMA =
  'Add "Metadata: param.file: object", or drop the argument: the widget is told of the file either way.';

/** Lists a tool with the entry points that it asks for, less those that cannot work. */
export function declareEntryPoints(entry: ServedTool, icon: Icon | undefined, problems: Problem[]): void {
  const { tool, definition } = entry;
  const report = (severity: Problem["severity"], { message, fix }: Fault): void =>
    void problems.push({ severity, message: `the entry point of "${definition.name}" ${message}`, fix, at: tool.at() });

  const working = entryPointsIn(tool.options.entryPoint ?? [], (fault) => report("error", fault)).filter((point) => {
    const fault = faultOf(entry, point);
    if (fault) report("error", { ...fault, message: `is left out (${point.type}): ${fault.message}` });
    return !fault;
  });
  if (working.length === 0) return;
  if (!definition.annotations.readOnlyHint) {
    const fix = 'Use a tool that only reads, and mark it "readOnly: true".';
    report("warning", { message: "calls a tool that may change something, each time it is opened", fix });
  }
  // MCP Apps has no file entry point, and its SDK refuses all of `ui` for a type that it does not know.
  const standard = working.filter(({ type }) => type !== "file");
  const ui = Object.assign({}, definition._meta.ui, standard.length > 0 && { entrypoints: standard });
  const _meta = { ...definition._meta, ui, "openai/ui": { entrypoints: working } };
  entry.definition = { ...definition, ...(icon && { icons: [icon] }), _meta };
}

function entryPointsIn(written: readonly string[], report: (fault: Fault) => void): EntryPoint[] {
  const words = new Set(
    written.flatMap((text) => text.toLowerCase().split(/\s+/)).map((word) => word.replace(/^\*\./, ".")),
  );
  const extensions = [...words].filter((word) => EXTENSION.test(word));
  const points: EntryPoint[] = [];
  for (const word of words) {
    if (word === "global" || word === "thread") points.push({ type: word });
    else if (!extensions.includes(word)) {
      report({ message: `cannot be "${word}"`, fix: "Write global, thread, or a file's extension such as .csv." });
    }
  }
  return extensions.length > 0 ? [...points, { type: "file", extensions }] : points;
}

function faultOf({ tool, definition, widget }: ServedTool, point: EntryPoint): Fault | undefined {
  if (!widget) return { message: "the tool has no widget to open", fix: 'Give it a "widget".' };
  const isFile = point.type === "file";
  const sent: JsonObject = isFile
    ? { file: { name: `a${point.extensions[0]}`, resourceUri: "host-resource://a" } }
    : {};
  const { required, properties } = definition.inputSchema;
  const missing = (Array.isArray(required) ? required : []).filter((name) => !Object.hasOwn(sent, name));
  if (missing.length > 0) {
    const message = `the host sends ${isFile ? 'only "file"' : "no arguments"}, and the tool requires "${missing.join('", "')}"`;
    return { message, fix: "Make them optional, or give them defaults." };
  }
  const type = isObject(properties) && isObject(properties.file) ? properties.file.type : undefined;
  if (isFile && type !== undefined && ![type].flat().includes("object")) {
    return {
      message: 'the host sends "file" as {name, resourceUri}, and the tool takes another type',
      fix: FILE_SCHEMA,
    };
  }
  try {
    checkArguments(tool, sent);
    return undefined;
  } catch (error) {
    return { message: messageOf(error), fix: `The tool must accept ${JSON.stringify(sent)}.` };
  }
}
