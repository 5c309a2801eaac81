import { isAbsolute } from "node:path";
import { type Access, type Catalog, mayUse, type ServedTool, titleOf } from "../../core/index.js";
import { isReadOnly, type Tool } from "../../loader/index.js";
import type { Caller } from "../../runtime/index.js";
import { executorOf, operationsBehind } from "../api-search/index.js";

/** A tool that has a screen: one that is listed, or an operation of search mode. */
export interface Callable {
  readonly name: string;
  readonly tool: Tool;
  readonly title: string;
  /** The tool through which it is called in search mode. */
  readonly via: string | undefined;
  readonly access: Access;
  /** Whether hosts let a widget call it. */
  readonly isForWidgets: boolean;
  /** Its result is data, and not a turn of a chat or instructions for a model. */
  readonly givesData: boolean;
}

/** By the name that each is served under. */
export function callablesIn({ entries }: Pick<Catalog, "entries">): Map<string, Callable> {
  const callables = new Map<string, Callable>();
  const add = (name: string, tool: Tool, title: string, entry: ServedTool): void => {
    const via = entry.tool === tool ? undefined : entry.definition.name;
    const [isForWidgets, givesData] = [entry.tool.options.expose !== "model", entry.yields === "output"];
    callables.set(name, { name, tool, title, via, access: entry.access, isForWidgets, givesData });
  };
  for (const [name, entry] of entries) {
    const behind = operationsBehind(entry.tool);
    for (const [inner, tool] of behind ?? []) if (executorOf(tool) === name) add(inner, tool, titleOf(tool), entry);
    const isHousekeeping = name.startsWith("gptserve_") && !isAbsolute(entry.tool.source);
    if (!isHousekeeping) add(name, entry.tool, entry.definition.title, entry);
  }
  return callables;
}

export const mayCall = ({ isForWidgets, access }: Callable, caller: Pick<Caller, "signedIn" | "scopes">): boolean =>
  isForWidgets && mayUse(caller, access);

export const methodOf = ({ tool }: Callable): string => (tool.kind === "operation" ? tool.operation.method : "");

/** Nothing says that it writes, so the owner's word that it lists or reads can be taken. */
export const mayBeReadOnly = (callable: Callable): boolean =>
  isReadOnly(callable.tool) || (callable.tool.options.readOnly === undefined && /^(POST)?$/.test(methodOf(callable)));
