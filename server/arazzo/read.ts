import { displayPath, type Limits, type Problem, toProblem } from "../base/index.js";
import { type Source as Document, parseDocument, Resolver } from "../openapi/index.js";
import { Entry } from "./entry.js";
import { asText } from "./expression.js";
import { readInputs } from "./inputs.js";
import { keysOf, readPlan } from "./plan.js";
import { type Source, Sources } from "./sources.js";
import type { Described, Target, Workflow } from "./types.js";

export interface ReadOptions {
  readonly limits: Limits;
  /** Reads the absolute path or URL that a `$ref` names. */
  read(location: string): Promise<string>;
  /** Loads the `url` of a source description. */
  open(url: string): Promise<Described>;
}

export interface Arazzo {
  readonly title: string;
  readonly workflows: readonly Workflow[];
  readonly problems: readonly Problem[];
}

const WORKFLOW_KEYS = [
  ...["workflowId", "summary", "description", "inputs", "dependsOn", "steps"],
  ...["successActions", "failureActions", "outputs", "parameters"],
];

/** A workflow with a mistake has a `failure`, and the others still work. */
export async function readArazzo(document: Document, options: ReadOptions): Promise<Arazzo> {
  const problems: Problem[] = [];
  const root = Entry.root(await parseDocument(document), document.text, displayPath(document.location), problems);
  const version = root.get("arazzo");
  if (!/^1(?:\.[01](?:\.|$)|$)/.test(version.text())) {
    throw version.error(`Arazzo ${version.text()} is not supported`, "Use arazzo: 1.0.1 or 1.1.0.");
  }
  root.expectKeys(["arazzo", "$self", "$schema", "info", "sourceDescriptions", "workflows", "components"]);
  const components = root.get("components");
  components.expectKeys(["inputs", "parameters", "successActions", "failureActions"]);
  const entries = new Map<string, Entry>();
  for (const entry of root.get("workflows").list()) {
    entry.expectKeys(WORKFLOW_KEYS);
    const id = entry.get("workflowId").text();
    if (entries.has(id)) throw entry.error(`two workflows have the id "${id}"`, "Rename one.");
    entries.set(id, entry);
  }
  if (entries.size === 0) throw root.error("this Arazzo file has no workflows", 'Add "workflows".');

  const described = await openSources(root.get("sourceDescriptions"), options);
  const resolver = new Resolver(document.location, root.value, options);
  const read = new Map<Workflow, Entry>();
  for (const [id, entry] of entries) {
    const schemas = withDependencies(entry, entries).map((one) => one.get("inputs"));
    let failure: Problem | undefined;
    const inputs = await readInputs(schemas, resolver, options.limits).catch((error: unknown) => {
      failure = toProblem(error, entry.at());
      return readInputs([], resolver, options.limits);
    });
    const metadata = [root, entry].flatMap((one) => one.get("x-gptserve").entries());
    const workflow: Workflow = {
      id,
      summary: entry.get("summary").optionalText()?.trim() ?? "",
      description: entry.get("description").optionalText()?.trim() ?? "",
      metadata: Object.fromEntries(metadata.map(([key, { value }]) => [key, asText(value)])),
      inputs,
      outputNames: keysOf(entry.get("outputs")),
      at: () => entry.at(),
      failure,
    };
    read.set(workflow, entry);
  }

  const workflows = [...read.keys()];
  const listed = root.get("sourceDescriptions").list();
  const constants = {
    sourceDescriptions: Object.fromEntries(listed.map((one) => [one.get("name").text(), one.value])),
    components: components.value,
    self: root.get("$self").value,
  };
  const context = { sources: new Sources(described, workflows), components, workflows, constants };
  for (const [workflow, entry] of read) {
    try {
      if (!workflow.failure) workflow.plan = readPlan(entry, workflow, context);
    } catch (error) {
      workflow.failure = toProblem(error, entry.at());
    }
  }
  for (const workflow of workflows) {
    const needed = new Set(workflow.plan?.dependsOn);
    for (const { plan } of needed) for (const next of plan?.dependsOn ?? []) needed.add(next);
    if (!needed.has(workflow)) continue;
    workflow.failure = {
      severity: "error",
      message: "it depends on itself",
      at: workflow.at(),
      fix: "Break the circle.",
    };
  }
  return { title: root.get("info").get("title").optionalText() ?? "", workflows, problems };
}

/** A workflow and those of its file that it depends on, at any depth. */
function withDependencies(entry: Entry, entries: ReadonlyMap<string, Entry>): Entry[] {
  const found = new Set([entry]);
  for (const one of found) {
    for (const id of [one.get("dependsOn").value].flat()) found.add(entries.get(String(id)) ?? entry);
  }
  return [...found];
}

/** A source that does not load fails only the workflows that need it. */
async function openSources(list: Entry, { open }: ReadOptions): Promise<Map<string, Source>> {
  const sources = new Map<string, Source>();
  for (const entry of list.list()) {
    entry.expectKeys(["name", "url", "type"]);
    const [name, url] = [entry.get("name").text(), entry.get("url").text()];
    if (sources.has(name)) throw entry.error(`two source descriptions have the name "${name}"`, "Rename one.");
    const type = entry.get("type").isGiven && entry.get("type").oneOf(["openapi", "arazzo", "asyncapi"]);
    if (type === "asyncapi") {
      sources.set(name, {
        url,
        failure: entry.error("AsyncAPI is not supported", "Use operations of OpenAPI documents."),
      });
      continue;
    }
    try {
      sources.set(name, { url, ...(await open(url)) });
    } catch (error) {
      const { message, at, fix } = toProblem(error);
      const place = at ? `${at.file}${at.line ? `:${at.line}` : ""}: ` : "";
      sources.set(name, {
        url,
        failure: entry.get("url").error(`the source "${name}" did not load: ${place}${message}`, fix),
      });
    }
  }
  return sources;
}

/** The workflows that a run of `workflow` may enter, itself first, and the operations that they may call. */
export function reachOf(workflow: Workflow): { workflows: Workflow[]; targets: Target[] } {
  const workflows = new Set([workflow]);
  const targets = new Set<Target>();
  for (const { plan } of workflows) {
    for (const other of plan?.dependsOn ?? []) workflows.add(other);
    for (const step of plan?.steps ?? []) {
      for (const { calls } of [step, ...step.onSuccess, ...step.onFailure]) {
        if (calls && "target" in calls) targets.add(calls.target);
        else if (calls) workflows.add(calls.workflow);
      }
    }
  }
  return { workflows: [...workflows], targets: [...targets] };
}
