import { isReadOnly, type Tool, type ToolKind, type ToolOf } from "../../loader/index.js";
import { runBuiltin } from "../builtins/index.js";
import type { Runner } from "../call.js";
import { runCall } from "./call.js";
import { runCommand } from "./command.js";
import { daemonFor } from "./daemon.js";
import { runHandler } from "./handler.js";
import { runHttp } from "./http.js";
import { runMcp } from "./mcp.js";
import { runOperation } from "./operation.js";
import { runPrompt } from "./prompt.js";

/** How a tool is run and treated. Code elsewhere asks this, and looks at `tool.kind` only to reach a kind's fields. */
export interface Kind {
  readonly run: Runner;
  /** Callers may call it, and not only other tools. */
  readonly isServed: boolean;
  /** It answers at once, so a call never becomes a background run. */
  readonly isInstant: boolean;
  /** It has an effect or a cost, so a resumed run takes its outcome from the journal. */
  readonly isJournalled: boolean;
  /** What hosts are told; undefined when nobody has said. */
  readonly isIdempotent: boolean | undefined;
  /** A call that was interrupted may be made again. */
  readonly isRepeatable: boolean;
  /** The time limit covers all of `run`. Commands and built-ins apply it themselves, after any wait in line. */
  readonly isTimed: boolean;
  /** It reaches outside the run, so `--confirm` asks first. */
  readonly needsConfirmation: boolean;
  /** Its credentials are resolved for each call. */
  readonly takesCredentials: boolean;
  readonly usesModel: boolean;
  /** Its own body may read or write the caller's files. */
  readonly usesWorkspace: boolean;
  /** It waits for the user while a tool that it calls does. */
  readonly passesChatOn: boolean;
  readonly mayFinishChat: boolean;
  readonly printsChatFinish: boolean;
  /** It sends progress itself, so none is made up from its events. */
  readonly reportsProgress: boolean;
}

type Traits = Partial<Kind> & Pick<Kind, "run">;

const USUAL = {
  isServed: true,
  isInstant: false,
  isJournalled: true,
  isTimed: true,
  needsConfirmation: true,
  takesCredentials: true,
  usesModel: false,
  usesWorkspace: true,
  passesChatOn: false,
  mayFinishChat: true,
  printsChatFinish: false,
  reportsProgress: false,
};

/** For a tool that does nothing outside the run, except through the tools that it calls. */
const INTERNAL = { isJournalled: false, isTimed: false, needsConfirmation: false };
const CONSTANT = { ...INTERNAL, usesWorkspace: false, mayFinishChat: false };
const INTERNAL_BUILTIN = /^sys\.(?:abort|chat\..*|context|prompt)$/;

const modelLoop = ({ options }: Tool): Traits => ({
  ...INTERNAL,
  run: runPrompt,
  usesModel: true,
  isTimed: Boolean(options.timeout),
});

const KINDS: { readonly [Name in ToolKind]: (tool: ToolOf<Name>) => Traits } = {
  prompt: (tool) => ({ ...modelLoop(tool), passesChatOn: true }),
  // Called directly, a tool without a body is a prompt made of its context alone.
  bundle: (tool) => ({
    ...modelLoop(tool),
    run: (call) => (call.role === "tool" ? runPrompt(call) : { text: "" }),
    isServed: false,
  }),
  echo: ({ text }) => ({ ...CONSTANT, run: () => ({ text }), isInstant: true }),
  text: ({ text }) => ({ ...CONSTANT, run: () => ({ text }), isServed: false }),
  call: (tool) => ({ ...INTERNAL, run: (call) => runCall(call, tool), passesChatOn: true }),
  command: (tool) => ({ run: (call) => runCommand(call, tool), isTimed: false, printsChatFinish: true }),
  builtin: (tool) => ({
    run: (call) => runBuiltin(call, tool),
    isServed: false,
    isTimed: false,
    isJournalled: !INTERNAL_BUILTIN.test(tool.builtin),
    needsConfirmation: !INTERNAL_BUILTIN.test(tool.builtin) && tool.builtin !== "sys.time.now",
  }),
  // It outlives the call, and gets its credentials when it is looked up. Calling it gives its address.
  daemon: (tool) => ({
    run: async (call) => ({ text: (await daemonFor(call, tool)).origin + tool.readyPath }),
    isServed: false,
    isJournalled: false,
    takesCredentials: false,
  }),
  handler: (tool) => ({
    run: (call) => runHandler(call, tool),
    isInstant: tool.options.openWorld === false && tool.options.readOnly === true,
    needsConfirmation: false,
    reportsProgress: true,
  }),
  http: (tool) => ({ run: (call) => runHttp(call, tool) }),
  mcp: (tool) => ({ run: (call) => runMcp(call, tool), usesWorkspace: false }),
  operation: (tool) => ({
    run: (call) => runOperation(call, tool),
    isIdempotent: ["PUT", "DELETE"].includes(tool.operation.method) || undefined,
  }),
  // Its steps are journalled and confirmed one by one.
  workflow: (tool) => ({
    ...INTERNAL,
    run: async (call) => (await import("./workflow.js")).runWorkflow(call, tool),
    isTimed: true,
  }),
};

const known = new WeakMap<Tool, Kind>();

export function kindOf(tool: Tool): Kind {
  const found = known.get(tool);
  if (found) return found;
  // TypeScript cannot see that the entry and the tool are of the same kind.
  const traits = (KINDS[tool.kind] as (tool: Tool) => Traits)(tool);
  const isIdempotent = tool.options.idempotent ?? traits.isIdempotent;
  const kind = Object.assign({}, USUAL, traits, {
    isIdempotent,
    isRepeatable: isReadOnly(tool) || isIdempotent === true,
  });
  known.set(tool, kind);
  return kind;
}
