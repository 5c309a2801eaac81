import { GptserveError, isObject } from "../base/index.js";
import { parseCondition } from "./condition.js";
import type { Entry } from "./entry.js";
import { asText, type Scope } from "./expression.js";
import { jsonPathOf, regexOf } from "./patterns.js";
import { languageOf, type NameCheck, readExpression, readTemplate } from "./values.js";

export interface Criterion {
  readonly text: string;
  holds(scope: Scope): boolean;
}

export function readCriteria(list: Entry, check: NameCheck): Criterion[] {
  return list.list().map((entry) => {
    entry.expectKeys(["context", "condition", "type", "version"]);
    return { text: entry.get("condition").text(), holds: readTest(entry, check) };
  });
}

/** The first criterion that does not hold, in words. One that cannot be worked out does not hold. */
export function firstUnmet(criteria: readonly Criterion[], scope: Scope): string | undefined {
  for (const { text, holds } of criteria) {
    try {
      if (!holds(scope)) return text;
    } catch (error) {
      if (!(error instanceof GptserveError)) throw error;
      return `${text} (${error.reason})`;
    }
  }
  return undefined;
}

function readTest(entry: Entry, check: NameCheck): Criterion["holds"] {
  const [type, condition] = [entry.get("type"), entry.get("condition")];
  const language = type.isGiven ? languageOf(type, ["simple", "regex", "jsonpath"]) : "simple";
  if (language === "simple") {
    return condition.placing(() => parseCondition(condition.text(), (found) => check(found, condition)));
  }
  const context = readExpression(entry.get("context"), check);
  const template = readTemplate(condition, condition.text(), check);
  if (language === "regex") {
    const regex = condition.placing(() => regexOf(template));
    return (scope) => {
      const value = context(scope);
      return value !== undefined && value !== null && regex(scope).test(asText(value));
    };
  }
  const query = condition.placing(() => jsonPathOf(template));
  // In RFC 9535 a filter tests an object's members, but the specification's examples mean the object itself.
  const startsWithFilter = /^\s*\$\[\s*\?/.test(condition.text());
  return (scope) => {
    const value = context(scope);
    if (value === undefined || value === null) return false;
    const roots = startsWithFilter && isObject(value) ? [value, [value]] : [value];
    return roots.some((root) => query(scope)(root).length > 0);
  };
}
