import type { ESTree } from "vite";
import { isObject, type JsonObject } from "../../../../base/index.js";

const TYPE_ONLY = /^TS(TypeReference|TypeQuery|TypeAnnotation|TypeLiteral|TypeAliasDeclaration|Interface)/;

function boundBy(pattern: unknown): string[] {
  if (Array.isArray(pattern)) return pattern.flatMap(boundBy);
  if (!isObject(pattern)) return [];
  if (pattern.type === "Identifier") return [String(pattern.name)];
  const { properties, elements, value, left, argument } = pattern;
  return boundBy(properties ?? elements ?? value ?? left ?? argument);
}

/** The variables that a statement declares in the block that holds it. */
export function declaredBy(statement: unknown): string[] {
  if (Array.isArray(statement)) return statement.flatMap(declaredBy);
  if (!isObject(statement) || TYPE_ONLY.test(String(statement.type))) return [];
  const { declaration, declarations, specifiers, type, id, local } = statement;
  if (String(type).startsWith("Export")) return declaredBy(declaration);
  return id || local ? boundBy(id ?? local) : declaredBy(declarations ?? specifiers);
}

function isLabel(node: JsonObject, key: string): boolean {
  if (node.type === "JSXAttribute") return key === "name";
  return key === "exported" || key === "imported" || (!node.computed && (key === "key" || key === "property"));
}

/** The outer variables that `root` uses at run time. In doubt, a name counts as used. */
export function usedBy(root: ESTree.Node): Set<string> {
  const used = new Set<string>();
  function visit(node: unknown, hidden: readonly string[]): void {
    if (Array.isArray(node)) for (const item of node) visit(item, hidden);
    if (!isObject(node) || TYPE_ONLY.test(String(node.type))) return;
    if (typeof node.name === "string" && !hidden.includes(node.name)) used.add(node.name);
    const own = node.type === "BlockStatement" ? declaredBy(node.body) : boundBy(node.params ?? node.param);
    const inner = own.length > 0 ? [...hidden, ...own] : hidden;
    for (const [key, child] of Object.entries(node)) if (!isLabel(node, key)) visit(child, inner);
  }
  visit(root, []);
  return used;
}
