import { displayPath, globMatcher, isGlob, portableName } from "../../base/index.js";
import type { Api, Operation } from "../../openapi/index.js";
import { displayName, sourceName } from "../names.js";
import type { LoadOptions } from "../options.js";
import type { Tool } from "../tool.js";
import { LABEL_KEYS, labelOf } from "./read.js";
import type { Layer } from "./types.js";

export type ToolSettings = Pick<LoadOptions, "metadata" | "placeInSettings">;

/** An entry of `tools:`. */
export interface Entry extends Layer {
  /** Whether it is for a tool of this name in the file `source`. */
  matches(name: string, source: string): boolean;
}

export function entriesOf({ metadata = {}, placeInSettings }: ToolSettings): Entry[] {
  return Object.entries(metadata).map(([pattern, values]) => {
    const matches = globMatcher(pattern);
    return {
      id: pattern,
      values,
      at: (key) => placeInSettings?.(["tools", pattern, key]) ?? { file: "gptserve.yaml" },
      matches: (name, source) =>
        matches(name) ||
        matches(portableName(name)) ||
        // The name that it is served under when another source has the same one.
        (!isGlob(pattern) && matches(portableName(`${sourceName(source)}_${name}`))),
    };
  });
}

export function rootLayer({ location, metadata, metadataLines }: Api): Layer {
  const isShared = (key: string): boolean => !["daemon", ...LABEL_KEYS].includes(key.toLowerCase());
  const values = Object.fromEntries(Object.entries(metadata).filter(([key]) => isShared(key)));
  return { id: location, values, at: (key) => shown(metadataLines?.[key] ?? { file: location }) };
}

export function ownLayer(operation: Operation, { location }: Api): Layer {
  const { id, metadata, metadataLines } = operation;
  return { id: `${location}:${id}`, values: metadata, at: (key) => shown(metadataLines?.[key] ?? operation.at()) };
}

const shown: (at: ReturnType<Layer["at"]>) => typeof at = ({ file, line }) => ({ file: displayPath(file), line });

/** The layers of a tool, weakest first. An entry may use its first name or the one that it is given. */
export function layersOf(name: string, source: string, own: readonly Layer[], entries: readonly Entry[]): Layer[] {
  const matching = (...names: string[]): Layer[] => [
    ...own,
    ...entries.filter((entry) => names.some((one) => entry.matches(one, source))),
  ];
  const layers = matching(name);
  const given = labelOf(layers, "name");
  return given ? matching(name, given) : layers;
}

export interface Labels {
  readonly name?: string;
  readonly description?: string;
}

/** What `tools:` has a tool served as. An operation has taken its own already, and a `.gpt` file's `Metadata: name` is its author's. */
export function labelsOf(tool: Tool, entries: readonly Entry[]): Labels {
  if (tool.kind === "operation") return {};
  const layers = layersOf(displayName(tool), tool.source, [], entries);
  return { name: labelOf(layers, "name"), description: labelOf(layers, "description") };
}
