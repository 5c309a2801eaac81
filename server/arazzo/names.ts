import { type Entry, suggest } from "./entry.js";
import { evaluate, type Scope } from "./expression.js";
import type { Workflow } from "./types.js";
import type { NameCheck } from "./values.js";

/** All that the expressions of one workflow may name. */
export interface Names {
  readonly inputs: readonly string[];
  /** Each step's outputs. */
  readonly steps: ReadonlyMap<string, readonly string[]>;
  readonly workflows: readonly Workflow[];
  readonly constants: Scope;
  /** What `$outputs` holds here. */
  readonly outputs: readonly string[];
  /** False in a step's request, which is made before there is a reply. */
  readonly hasReply: boolean;
  /** Told of each step whose outputs are read. */
  onStep?(id: string, entry: Entry): void;
}

export function nameCheck(names: Names): NameCheck {
  return (expression, entry) => {
    const { text, keys } = expression;
    /** The name that `rest` starts with, which may hold dots, and the keys after it. */
    const find = (what: string, rest: readonly string[], known: Iterable<string>): [string, string[]] => {
      const candidates = [...known];
      for (let end = rest.length; end > 0; end--) {
        const name = rest.slice(0, end).join(".");
        if (candidates.includes(name)) return [name, rest.slice(end)];
      }
      const name = rest[0] ?? "";
      throw entry.error(
        `${text} names ${name ? `the unknown ${what} "${name}"` : `no ${what}`}`,
        suggest(name, candidates),
      );
    };
    const [root = "", ...rest] = keys;
    if (root === "inputs" && rest.length > 0) find("input", rest, names.inputs);
    else if (root === "outputs" && rest.length > 0) find("output", rest, names.outputs);
    else if (root === "steps") {
      const [id, [field, ...output]] = find("step", rest, names.steps.keys());
      if (field !== "outputs") throw entry.error(`${text} lacks "outputs"`, `Write $steps.${id}.outputs.NAME.`);
      if (output.length > 0) find("output", output, names.steps.get(id) ?? []);
      names.onStep?.(id, entry);
    } else if (root === "workflows") {
      const ids = names.workflows.map(({ id }) => id);
      const [id, after] = find("workflow", rest, ids);
      const [field, name] = find("part", after, ["inputs", "outputs"]);
      const workflow = names.workflows[ids.indexOf(id)];
      const known = (field === "inputs" ? workflow?.inputs.names : workflow?.outputNames) ?? [];
      if (name.length > 0) find(field.slice(0, -1), name, known);
    } else if (["sourceDescriptions", "components", "self"].includes(root)) {
      if (evaluate(expression, names.constants) === undefined) throw entry.error(`${text} names nothing in this file`);
    } else if (["response", "request", "statusCode", "url", "method"].includes(root)) {
      if (!names.hasReply) {
        throw entry.error(
          `${text} has no value before the step is sent`,
          "Use an earlier step's output: $steps.ID.outputs.NAME.",
        );
      }
      if (root === "response" && rest.join() === "header,set-cookie") {
        entry.warn(
          `${text} never has a value, as steps do not see cookies`,
          "Give the source a credential in gptserve.yaml.",
        );
      }
    }
  };
}
