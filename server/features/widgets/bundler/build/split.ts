import { type ESTree, parseSync } from "vite";
import { displayPath, GptserveError, lineAt } from "../../../../base/index.js";
import { declaredBy, usedBy } from "./references.js";

/** A top-level statement, or one name of an `export { … }` list. */
interface Part {
  readonly start: number;
  readonly end: number;
  readonly declares: readonly string[];
  readonly uses: ReadonlySet<string>;
  readonly exports: readonly string[];
}

export interface WidgetCode {
  /** The module without `widgetMetadata` and what only that needs, such as zod. */
  readonly page: string;
  /** Only `widgetMetadata` and what it needs, so that no code written for a browser runs in Node. */
  readonly metadata: string | undefined;
}

/** Splits a widget's module in two. Both halves keep the lines of the original. */
export function splitWidget(text: string, file: string): WidgetCode {
  const { program, errors } = parseSync(file, text, { lang: "tsx", sourceType: "module" });
  const [error] = errors;
  if (error) {
    const line = lineAt(text, error.labels[0]?.start ?? 0);
    throw new GptserveError("invalid", error.message, { at: { file: displayPath(file), line } });
  }
  const parts = program.body.flatMap((statement) => partsOf(statement, text));
  if (!parts.some((part) => part.exports.includes("default"))) {
    throw new GptserveError("invalid", "this widget has no default export", {
      at: { file: displayPath(file), line: 1 },
      fix: "Export its component with `export default`. If the file is not a widget, start its name with `_`.",
    });
  }
  const exported = parts.filter((part) => part.exports.includes("widgetMetadata"));
  if (exported.length === 0) return { page: text, metadata: undefined };

  const metadata = withNeeds(exported, parts);
  const page = withNeeds(
    parts.filter((part) => !metadata.has(part) || part.exports.includes("default")),
    parts,
  );
  return { page: keepOnly(page, parts, text), metadata: keepOnly(metadata, parts, text) };
}

/** A module with one export and the declarations that it needs. Statements that only have effects are dropped. */
export function keepExport(text: string, file: string, name: string): string {
  const parts = parseSync(file, text, { sourceType: "module" }).program.body.flatMap((one) => partsOf(one, text));
  const exported = parts.filter((part) => part.exports.includes(name));
  return keepOnly(withNeeds(exported, parts), parts, text);
}

function withNeeds(roots: readonly Part[], parts: readonly Part[]): Set<Part> {
  const declarers = new Map(parts.flatMap((part) => part.declares.map((name) => [name, part] as const)));
  const kept = new Set(roots);
  for (const part of kept) for (const name of part.uses) kept.add(declarers.get(name) ?? part);
  return kept;
}

function partsOf(statement: ESTree.Directive | ESTree.Statement, text: string): Part[] {
  const declares = declaredBy(statement);
  const whole = { start: statement.start, end: statement.end, declares, uses: usedBy(statement) };
  if (statement.type === "ExportDefaultDeclaration") return [{ ...whole, exports: ["default"] }];
  if (statement.type !== "ExportNamedDeclaration") return [{ ...whole, exports: [] }];
  const { specifiers } = statement;
  if (specifiers.length < 2) return [{ ...whole, exports: [...declares, ...specifiers.map(exportedName)] }];
  return specifiers.map((specifier, index) => ({
    start: specifier.start,
    // Up to the next name or the brace, so that the comma goes with it.
    end: specifiers[index + 1]?.start ?? text.indexOf("}", specifier.end),
    declares,
    uses: usedBy(specifier),
    exports: [exportedName(specifier)],
  }));
}

function exportedName({ exported }: ESTree.ExportSpecifier): string {
  return exported.type === "Identifier" ? exported.name : exported.value;
}

function keepOnly(kept: ReadonlySet<Part>, parts: readonly Part[], text: string): string {
  let [result, from] = ["", 0];
  for (const { start, end } of parts.filter((part) => !kept.has(part))) {
    result += text.slice(from, start) + text.slice(start, end).replace(/[^\n]/g, " ");
    from = end;
  }
  return result + text.slice(from);
}
