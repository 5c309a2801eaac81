import {
  isObject,
  type JsonObject,
  type JsonSchema,
  listOf,
  nearest,
  objectOf,
  portableName,
} from "../../../base/index.js";
import type { Catalog } from "../../../core/index.js";
import { displayName, type Tool } from "../../../loader/index.js";
import { callSchema } from "../../../runtime/index.js";
import { callablesIn } from "../../screens/index.js";
import { Outline, UNKNOWN } from "./outline.js";
import { replyOf } from "./replies.js";
import { applyRules, type Fault, nearestFix } from "./rules.js";
import { ACTION_KEYS, namesIn } from "./table.js";

type Path = Fault["path"];

/** A tool that an action may name: one that is listed, or an operation of search mode. */
interface Target {
  readonly name: string;
  readonly tool: Tool;
  readonly isForWidgets: boolean;
  readonly outputSchema?: JsonSchema;
}

function targetsIn(catalog: Catalog): Map<string, Target> {
  const listed = [...catalog.entries].map(([name, { tool, outputSchema }]): [string, Target] => [
    name,
    { name, tool, outputSchema, isForWidgets: tool.options.expose !== "model" },
  ]);
  return new Map<string, Target>([...callablesIn(catalog), ...listed]);
}

export async function* checkActions(
  actions: unknown,
  rows: () => Promise<readonly Outline[]>,
  catalog: Catalog,
): AsyncGenerator<Fault> {
  if (listOf(actions).length === 0) return;
  const targets = targetsIn(catalog);
  for (const [index, action] of listOf(actions).entries()) {
    if (!isObject(action)) continue;
    const path = ["actions", index];
    const target = typeof action.tool === "string" ? targets.get(action.tool) : undefined;
    const holdersOf = async (key: string): Promise<readonly Outline[]> =>
      key === "done" ? [...(await rows()), target ? await replyOf(target) : UNKNOWN] : rows();
    yield* applyRules(action, ACTION_KEYS, { path, owner: "an action", holdersOf });
    if (action.tool === undefined) {
      yield {
        code: "option-invalid",
        path,
        message: `action ${index + 1} has no "tool"`,
        fix: "Name the tool to call.",
      };
    }
    if (typeof action.tool !== "string") continue;
    const obstacle = obstacleTo(action.tool, targets, catalog);
    if (obstacle) yield { code: "action-tool", path: [...path, "tool", action.tool], ...obstacle };
    if (target) yield* checkArguments(action, target, path);
  }
}

function obstacleTo(
  name: string,
  targets: ReadonlyMap<string, Target>,
  { program }: Catalog,
): Pick<Fault, "message" | "fix"> | undefined {
  const because = (reason: string, fix: string) => ({ message: `an action calls "${name}", which ${reason}`, fix });
  const served = targets.get(name);
  if (served) return served.isForWidgets ? undefined : because("widgets may not call", 'Remove its "expose: model".');
  const tool = program.tools.find((one) => portableName(displayName(one)) === name);
  const renamed = [...targets].find(([, entry]) => entry.tool === tool)?.[0];
  if (renamed) return because("is served under another name", nearestFix(renamed));
  // A source's own filters keep an operation out of the program.
  const apis = new Set(program.tools.flatMap((one) => (one.kind === "operation" ? [one.api] : [])));
  const others = [...targets].flatMap(([other, entry]) => (entry.isForWidgets ? other : []));
  const operations = [...apis].flatMap((api) => api.operations.map(({ id }) => portableName(id)));
  if (!tool && !operations.includes(name)) return because("is no tool", nearestFix(nearest(name, others)));
  return because(
    "is not served",
    "Serve it under that name: see its name and expose, --only, --except and --read-only.",
  );
}

function* checkArguments(action: JsonObject, { tool, name: called }: Target, path: Path): Generator<Fault> {
  // The published schema may be shortened, and the whole one lacks the arguments that the server adds.
  const [whole, published] = [Outline.of(tool.validationSchema()), Outline.of(callSchema(tool))];
  const takesNone = published.names.length === 0 && !callSchema(tool).additionalProperties;
  const given = [
    ...leavesOf(objectOf(action.arguments)).map((leaf) => ({ key: "arguments", ...leaf })),
    ...namesIn(action.ask).map((name) => ({ key: "ask", name, value: undefined })),
  ];
  for (const { key, name, value } of given) {
    const fault = { code: "action-argument", path: [...path, key, ...name.split(".")] };
    const meant = published.names.includes(name) ? undefined : whole.insteadOf(name);
    const choices = whole.at(name).choices?.map(String);
    if (meant || takesNone) {
      const message = `"${key}" names "${name}", which is not an argument of "${called}"`;
      yield { ...fault, message, fix: nearestFix(meant) };
    } else if (typeof value === "string" && !value.includes("{") && choices && !choices.includes(value)) {
      const message = `"${name}" of "${called}" cannot be "${value}"`;
      yield { ...fault, message, fix: nearestFix(nearest(value, choices)) };
    }
  }
}

/** The values of nested mappings, by dotted path. */
function leavesOf(values: JsonObject, above = ""): { name: string; value: unknown }[] {
  return Object.entries(values).flatMap(([key, value]) =>
    isObject(value) && Object.keys(value).length > 0
      ? leavesOf(value, `${above}${key}.`)
      : { name: above + key, value },
  );
}
