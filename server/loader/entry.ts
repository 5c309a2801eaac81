import { resolve } from "node:path";
import { GptserveError } from "../base/index.js";
import { parseReference, type Reference } from "../language/index.js";
import { entryKind } from "./files.js";
import { plainTool } from "./gpt-unit.js";
import { link } from "./link.js";
import type { LoadOptions } from "./options.js";
import { type Resolved, resolveReference, select } from "./resolve.js";
import type { Program, Tool, Unit, Unlinked } from "./tool.js";
import { Units } from "./units.js";

export interface EntryOptions extends LoadOptions {
  readonly subTool?: string;
  /** The program itself, when it was read from standard input. */
  readonly text?: string;
}

/** Loads one tool and all that it reaches. Throws the root cause if it cannot run; warnings stay in the program. */
export async function loadEntry(reference: string, options: EntryOptions): Promise<{ tool: Tool; program: Program }> {
  const units = new Units(options);
  const found = await findEntry(reference, options, units);
  const [first] = found.tools;
  if (!first) throw new GptserveError("invalid", "this holds no tool", { at: { file: reference } });
  const { causes, tools, problems } = await link([found], units);
  const cause = found.tools.every(({ tool }) => causes.has(tool)) && causes.get(first.tool);
  if (cause) throw new GptserveError("invalid", cause.message, cause);
  const program = { tools, problems: [...problems, ...(await units.remotes.pin())] };
  if (found.tools.length === 1) return { tool: first.tool, program };
  const loaded = found.tools.filter(({ tool }) => !causes.has(tool));
  const tool = bundleOf(found.unit.location, loaded);
  return { tool, program: { ...program, tools: [tool, ...program.tools] } };
}

async function findEntry(text: string, options: EntryOptions, units: Units): Promise<Resolved> {
  // References in a program without a file start from the working folder.
  const location = resolve("stdin.gpt");
  if (options.text !== undefined) {
    const piped = await units.ofGpt(location, options.text);
    return { unit: piped, tools: select(piped, options.subTool) };
  }
  const unit: Unit = { location, format: "gpt", tools: [], problems: [] };
  // A path may hold words such as "from" and "with".
  const reference = (await entryKind(text)) ? plainReference(text) : parseReference(text);
  return resolveReference(
    { ...reference, selector: options.subTool || reference.selector },
    unit,
    { file: text },
    units,
  );
}

function plainReference(text: string): Reference {
  return { text, subject: text, target: text };
}

/** Stands for a reference that means several tools, such as a whole OpenAPI document. */
function bundleOf(location: string, tools: readonly Unlinked[]): Tool {
  const shared = tools.map(({ tool }) => ({ tool, reference: plainReference(tool.name) }));
  return { ...plainTool(location, ""), links: { export: shared } };
}
