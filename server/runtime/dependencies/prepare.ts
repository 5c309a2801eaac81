import { basename, delimiter, join, relative } from "node:path";
import { hashOf, overLimit, untilAborted } from "../../base/index.js";
import { displayName } from "../../loader/index.js";
import type { Environment, Variables } from "../process/environment.js";
import { processFailure } from "../process/failure.js";
import type { Processes } from "../process/processes.js";
import type { RuntimeOptions } from "../types.js";
import { GO_PROGRAM, goRecipe } from "./go.js";
import { nodeRecipe } from "./node.js";
import { copyFolder, filledOnce } from "./place.js";
import { pythonRecipe } from "./python.js";
import type { ProcessTool, Recipe, Run, Setup } from "./recipe.js";

/** What it takes to start a tool's process. */
export interface ProcessServices extends Pick<RuntimeOptions, "limits" | "log" | "cacheDir"> {
  readonly environment: Environment;
  readonly processes: Processes;
}

export interface Prepared {
  readonly variables: Variables;
  readonly scriptDir?: string;
}

const setups = new WeakMap<ProcessTool, Promise<Setup> | Setup>();

/**
 * Installs what a tool depends on at its first use, and adds to `variables` what leads there.
 * A caller that gives up stops waiting, but the install goes on for the others.
 */
export async function withDependencies(
  services: ProcessServices,
  tool: ProcessTool,
  variables: Variables,
  signal?: AbortSignal,
): Promise<Prepared> {
  const known = setups.get(tool) ?? startSetUp(services, tool);
  const setup = known instanceof Promise ? await (signal ? untilAborted(known, signal) : known) : known;
  Object.assign(variables, setup.variables);
  for (const [name, dir] of Object.entries(setup.paths ?? {}))
    variables[name] = [dir, variables[name]].filter(Boolean).join(delimiter);
  return { variables, scriptDir: setup.scriptDir };
}

function startSetUp(services: ProcessServices, tool: ProcessTool): Promise<Setup> {
  const pending = setUp(services, tool);
  setups.set(tool, pending);
  pending.then(
    (setup) => setups.set(tool, setup),
    () => setups.delete(tool),
  );
  return pending;
}

async function setUp(services: ProcessServices, tool: ProcessTool): Promise<Setup> {
  const recipe = await recipeFor(tool, (argv, cwd) => runInstaller(services, tool, argv, cwd));
  if (!recipe) return {};
  const root = tool.remoteRoot ?? tool.dir;
  const within = (place: string): string => (recipe.copies ? join(place, "tool", relative(root, tool.dir)) : place);
  const home = join(services.cacheDir, "dependencies", hashOf(JSON.stringify([1, tool.dir, recipe.inputs]), 24));
  const place = await filledOnce(home, async (empty) => {
    services.log.info(`preparing the dependencies of "${displayName(tool)}"`);
    if (recipe.copies) await copyFolder(root, join(empty, "tool"));
    await recipe.install(within(empty));
  });
  const setup = recipe.setup(within(place));
  return recipe.copies ? { ...setup, variables: { ...setup.variables, GPTSCRIPT_TOOL_DIR: within(place) } } : setup;
}

/** The `#!` line tells the language. Where it names another program, such as a shell, a metadata block does. */
function recipeFor(tool: ProcessTool, run: Run): Promise<Recipe | undefined> | undefined {
  const words = tool.command.words.map((word) => word.map((part) => (part.kind === "text" ? part.text : "")).join(""));
  for (const word of words) {
    if (word.endsWith(`/${GO_PROGRAM}`)) return goRecipe(tool, run);
    if (/^(?:node|npm|npx)$/.test(basename(word))) return nodeRecipe(tool, run);
    if (/^python[\d.]*$/.test(basename(word))) return pythonRecipe(tool, word, run);
  }
  if ("package.json" in tool.metadata) return nodeRecipe(tool, run);
  return "requirements.txt" in tool.metadata ? pythonRecipe(tool, "python3", run) : undefined;
}

/** No caller's arguments or credentials reach an installer, and its output is shown only if it fails. */
async function runInstaller(
  services: ProcessServices,
  tool: ProcessTool,
  argv: readonly string[],
  cwd: string,
): Promise<void> {
  const { processes, environment, limits } = services;
  const name = displayName(tool);
  const launch = { argv, cwd, env: environment.forTool(tool) };
  let output = "";
  const running = processes.start(launch, (_stream, data) => {
    output = (output + data).slice(-8000);
  });
  const deadline = AbortSignal.timeout(limits.installTimeout * 1000);
  deadline.addEventListener("abort", running.stop);
  const exit = await running.exit;
  deadline.removeEventListener("abort", running.stop);
  if (exit.code === 0) return;
  if (deadline.aborted) throw overLimit(`installing for "${name}"`, "installTimeout", limits);
  throw processFailure(
    exit.startError ? name : `${basename(argv[0] ?? "")}, installing for ${name}`,
    exit,
    launch,
    output,
  );
}
