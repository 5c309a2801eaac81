import { objectOf, pointerKey } from "../../base/index.js";
import { textOf } from "../values.js";
import type { Input, Reading } from "./reading.js";
import { append } from "./resources.js";
import type { Supplier } from "./types.js";

/** The suppliers that the document itself names, in its replies' `links`. */
export function declaredSuppliers(readings: readonly Reading[]): (target: Reading, input: Input) => Supplier[] {
  const byRoute = new Map(readings.map(({ operation: { id, method, path } }) => [`${method} ${path}`, id]));
  const suppliers = new Map<string, Supplier[]>();
  for (const { operation, links } of readings) {
    for (const link of links) {
      const target = textOf(link.operationId) || byRoute.get(routeAt(textOf(link.operationRef)));
      if (target === operation.id) continue;
      const fromBody = Object.entries(objectOf(link.requestBody)).map(([name, value]) => [`body.${name}`, value]);
      for (const [name, value] of [...Object.entries(objectOf(link.parameters)), ...fromBody]) {
        const pointer = /^\{?\$response\.body#([^}]*)\}?$/.exec(textOf(value))?.[1];
        const field = pointer?.split("/").slice(1).map(pointerKey);
        // A position in a list stands for any of its items.
        if (field) append(suppliers, `${target} ${name}`, { operation: operation.id, field: field.filter(isKey) });
      }
    }
  }
  return ({ operation: { id } }, { name, place }) =>
    suppliers.get(`${id} ${place}.${name}`) ?? suppliers.get(`${id} ${name}`) ?? [];
}

const isKey = (token: string): boolean => !/^\d+$/.test(token);

/** "GET /users/{id}" for "#/paths/~1users~1%7Bid%7D/get". */
function routeAt(reference: string): string {
  const [, path = "", method = ""] = /#\/paths\/([^/]+)\/(\w+)$/.exec(reference) ?? [];
  return `${method.toUpperCase()} ${pointerKey(path).replace(/%7B/gi, "{").replace(/%7D/gi, "}")}`;
}
