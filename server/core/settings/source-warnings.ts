import { type KeyPath, type Location, nearest, type Problem } from "../../base/index.js";
import type { Program, Source } from "../../loader/index.js";
import { type Operation, variablesIn } from "../../openapi/index.js";
import type { CoreSettings } from "./settings.js";

/** The settings of a source that name what is not there, and so would leave its calls without them. */
export function sourceWarnings({ sources, placeInSettings }: CoreSettings, { tools }: Program): Problem[] {
  return sources.flatMap((source) => {
    const at = (...keys: KeyPath): Location | undefined => placeInSettings?.(["sources", source.source, ...keys]);
    if (!source.auth && !source.parameters) return unsetVariables(source, at);
    const location = source.source.split("?")[0] ?? "";
    const first = tools.find(
      (tool) => tool.kind === "operation" && [tool.source, ...(tool.overlays ?? [])].includes(location),
    );
    const operations = first?.kind === "operation" ? first.api.operations : [];
    return [...unsetVariables(source, at), ...(operations.length > 0 ? unknownNames(source, operations, at) : [])];
  });
}

type Place = (...keys: KeyPath) => Location | undefined;

function unsetVariables(source: Source, at: Place): Problem[] {
  return (["auth", "headers", "parameters"] as const).flatMap((section) =>
    Object.entries(source[section] ?? {}).flatMap(([key, value]) =>
      [...new Set(variablesIn(JSON.stringify(value)))]
        .filter((name) => !process.env[name])
        .map((name) => ({
          severity: "warning" as const,
          message: `"${key}" under "${section}" needs the variable ${name}, which is not set`,
          at: at(section, key),
          fix: `Set it and start again. Until then, calls ${section === "auth" ? "go without this credential" : "that need it fail"}.`,
        })),
    ),
  );
}

function unknownNames({ auth = {}, parameters = {} }: Source, operations: readonly Operation[], at: Place): Problem[] {
  const unknown = (section: string, name: string, what: string, known: readonly string[]): Problem => ({
    severity: "warning",
    message: `"${name}" under "${section}" is not ${what}`,
    at: at(section, name),
    fix: known.length > 0 ? `The nearest name is "${nearest(name, new Set(known))}".` : "Remove it.",
  });
  const schemesOf = ({ security }: Operation): string[] => security.alternatives.flat().map(({ name }) => name);
  const binds = ({ security }: Operation, name: string): boolean =>
    security.fixed.some(
      (one) => one.name === name || (one.place === "header" && one.name.toLowerCase() === name.toLowerCase()),
    );
  return [
    ...Object.keys(auth)
      .filter((name) => !operations.some((operation) => schemesOf(operation).includes(name)))
      .map((name) => unknown("auth", name, "a security scheme of any operation", operations.flatMap(schemesOf))),
    ...Object.keys(parameters)
      .filter((name) => !operations.some((operation) => binds(operation, name)))
      .map((name) => {
        const known = operations.flatMap((operation) => operation.parameters.map((one) => one.name));
        return unknown("parameters", name, "a parameter or body field of any operation", known);
      }),
  ];
}
