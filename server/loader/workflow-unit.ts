import { reachOf, type Target, type Workflow } from "../arazzo/index.js";
import { nearest, type Problem, portableName, toProblem } from "../base/index.js";
import { chooser, isReadOnly } from "./choice.js";
import { plainTool } from "./gpt-unit.js";
import { OPTION_KEYS, readOptions, withOverrides } from "./metadata.js";
import type { LoadOptions } from "./options.js";
import type { Tool, Unit, Unlinked } from "./tool.js";
import type { ToolOptions } from "./tool-options.js";
import { type ArazzoFile, type Documents, type Used, WorkflowSources } from "./workflow-sources.js";

/** The tools of an Arazzo file: one for each workflow. */
export async function workflowUnit(file: ArazzoFile, documents: Documents, load: LoadOptions): Promise<Unit> {
  const { location, source } = file;
  const sources = new WorkflowSources(file, documents, load);
  const { title, workflows } = await sources.read(file);
  const problems = [...file.problems, ...sources.problems];
  const chooses = chooser(source);
  const mayWrite = !source.readOnly && !load.defaults?.readOnly;
  const tools = workflows.flatMap((workflow): Unlinked[] => {
    const reach = reachOf(workflow);
    const steps = sources.toolsOf(reach.targets);
    const entry = workflowTool(workflow, title, steps, location, load, problems);
    const failure = entry.failure ?? failureOf(workflow, reach.workflows, [...steps.values()]);
    const onlyReads = [entry, ...[...steps.values()].map((step) => step.entry)].every(({ tool }) => isReadOnly(tool));
    return chooses(entry.tool, portableName(workflow.id)) && (mayWrite || onlyReads) ? [{ ...entry, failure }] : [];
  });
  return { location, format: "arazzo", tools, problems };
}

function workflowTool(
  workflow: Workflow,
  title: string,
  steps: ReadonlyMap<Target, Used>,
  location: string,
  load: LoadOptions,
  problems: Problem[],
): Unlinked {
  const { id, summary, description, inputs, at } = workflow;
  const plain = { ...plainTool(location, id), at };
  const operations = new Map([...steps].map(([target, { entry }]) => [target, entry.tool]));
  const called = [...operations.values()];
  problems.push(...unknownKeys(workflow));
  try {
    const metadata = withOverrides(id, workflow.metadata, load);
    const options = { ...hintsOf(called), ...readOptions(metadata, at, problems, {}) };
    const text = description.startsWith(summary) ? description : `${summary}\n\n${description}`.trim();
    const tool: Tool = {
      ...plain,
      kind: "workflow",
      workflow,
      operations,
      fileTitle: title,
      description: text || `Runs these steps: ${called.map((one) => one.description.split("\n")[0]).join("; ")}`,
      metadata,
      options: options.readOnly ? { ...options, destructive: false } : options,
      links: {
        steps: called.map((one) => ({ tool: one, reference: { text: one.name, subject: one.name, target: one.name } })),
      },
      inputSchema: () => inputs.published,
      validationSchema: () => inputs.whole,
    };
    return { tool, references: [], steps: [...steps.values()] };
  } catch (error) {
    return { tool: plain, references: [], failure: toProblem(error, at()) };
  }
}

function unknownKeys({ metadata, at }: Workflow): Problem[] {
  return Object.keys(metadata)
    .filter((key) => !OPTION_KEYS.some((known) => known.toLowerCase() === key.toLowerCase()))
    .map((key) => ({
      severity: "warning",
      message: `the key "${key}" of a workflow's x-gptserve has no effect`,
      at: at(),
      fix: `The nearest key is "${nearest(key, OPTION_KEYS)}".`,
    }));
}

/** A workflow is as harmless as the least harmless of its operations. */
function hintsOf(operations: readonly Tool[]): ToolOptions {
  return {
    readOnly: operations.every(isReadOnly),
    destructive: operations.some((tool) => tool.options.destructive ?? !isReadOnly(tool)),
    openWorld: operations.some(({ options }) => options.openWorld ?? true),
  };
}

function failureOf(workflow: Workflow, reached: readonly Workflow[], steps: readonly Used[]): Problem | undefined {
  if (workflow.failure) return workflow.failure;
  const broken = reached.find(({ failure }) => failure);
  if (broken?.failure) {
    return { ...broken.failure, message: `it needs the workflow "${broken.id}": ${broken.failure.message}` };
  }
  const absent = steps.find(({ isLeftOut }) => isLeftOut);
  if (!absent) return undefined;
  return {
    severity: "error",
    message: `it needs "${absent.entry.tool.name}", which its source's only, except or readOnly leaves out`,
    at: workflow.at(),
    fix: 'To keep an operation for workflows alone, give it "expose: false" under "tools" instead.',
  };
}
