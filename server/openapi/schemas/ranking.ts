import type { JsonObject } from "../../base/index.js";
import type { References } from "../references.js";
import type { Argument } from "../types.js";
import { contentsOf, type Excluded, type Field, fieldsOf } from "./fields.js";

/** A field at one path. A schema that must shrink lists those up to some rank. */
export interface Place {
  /** Infinite for one that is never listed. Never below its parent's. */
  rank: number;
  readonly hasFields: boolean;
  /** Empty until it is explored. */
  readonly children: Map<string, Place>;
}

export interface Ranking {
  /** By the arguments' keys. */
  readonly places: ReadonlyMap<string, Place>;
  /** The rank that takes in the arguments, and what is required beneath at most one optional step. */
  readonly essential: number;
  /** The rank that takes in every required field that was found. */
  readonly required: number;
  readonly last: number;
}

interface Node extends Place {
  readonly parent: Node | undefined;
  readonly children: Map<string, Node>;
  readonly content: Content;
  readonly isRequired: boolean;
  readonly depth: number;
  /** How many steps of its path are optional. */
  readonly distance: number;
  /** It is a scalar beside a required field, as a container's image is beside its name. */
  readonly isCompanion: boolean;
}

interface Content {
  /** The schemas that declare the fields. */
  readonly owners: readonly JsonObject[];
  readonly fields: ReadonlyMap<string, Field>;
  holdsRequired?: boolean;
}

export const MAX_DEPTH = 48;
/** In a wider object, lying beside a required field says little. */
const MAX_COMPANIONS = 64;
/** About the least that a listed field costs. */
const FIELD_BYTES = 24;
/** Near optional fields may go before far required ones, but only for about this share of the room. */
const OPTIONAL_SHARE = 0.3;

/** Operations share most of their schemas. */
const CONTENTS = { readOnly: new WeakMap<object, Content>(), writeOnly: new WeakMap<object, Content>() };

/**
 * Orders the fields by how much a caller needs them: required ones with the paths to them, nearest first, and among
 * those a few optional ones that are nearer still. It looks at little more than could fit in `maxBytes`.
 */
export function rankFields(
  all: readonly Pick<Argument, "key" | "schema" | "required">[],
  references: References,
  excluded: Excluded,
  maxBytes: number,
): Ranking {
  const capacity = maxBytes / FIELD_BYTES;
  const tree = new Tree(references, excluded);
  const places = new Map(
    all.map(({ key, schema, required }) => [key, tree.node({ schemas: [schema], isRequired: required })]),
  );
  const roots = [...places.values()];
  const required = tree.explore(roots, capacity, true).filter((node) => node.isRequired);
  const remoteness = (node: Node): number => node.distance + (node.isRequired ? 0 : node.isCompanion ? 0.5 : 1.25);
  const byNeed = (a: Node, b: Node): number => remoteness(a) - remoteness(b) || a.depth - b.depth;
  const holders = new Set(required.flatMap(({ parent }) => parent ?? []));
  const companions = [...holders].flatMap(({ children }) => [...children.values()].filter((one) => one.isCompanion));
  const near = new Set([...tree.explore(roots, capacity, false), ...companions]);
  const optional = [...near].filter((node) => !node.isRequired && node.parent);
  required.sort(byNeed);
  optional.sort(byNeed);

  let last = 0;
  const add = (node: Node | undefined): void => {
    if (!node || node.rank !== Infinity) return;
    add(node.parent);
    node.rank = ++last;
  };
  const addAll = (nodes: readonly Node[]): number => {
    for (const node of nodes) add(node);
    return last;
  };
  for (const root of roots) if (root.isRequired) root.rank = 0;
  addAll(roots.slice(0, capacity * OPTIONAL_SHARE));
  const essential = addAll([...required.filter(({ distance }) => distance <= 1), ...roots]);
  addAll([...required, ...optional.slice(0, capacity * OPTIONAL_SHARE)].sort(byNeed));
  const lastRequired = required.reduce((most, { rank }) => Math.max(most, rank), essential);
  return { places, essential, required: lastRequired, last: addAll(optional) };
}

class Tree {
  readonly #references: References;
  readonly #excluded: Excluded;

  constructor(references: References, excluded: Excluded) {
    this.#references = references;
    this.#excluded = excluded;
  }

  node(field: Field, parent?: Node, isBesideRequired = false): Node {
    const content = this.#contentOf(field);
    const hasFields = content.fields.size > 0;
    return {
      rank: Infinity,
      hasFields,
      children: new Map(),
      parent,
      content,
      isRequired: field.isRequired,
      depth: parent ? parent.depth + 1 : 0,
      distance: (parent?.distance ?? 0) + (field.isRequired ? 0 : 1),
      isCompanion: isBesideRequired && !hasFields,
    };
  }

  /** The nodes from `roots` down, nearest first, until `capacity` of them count. */
  explore(roots: readonly Node[], capacity: number, onlyToRequired: boolean): Node[] {
    const found: Node[] = [];
    const byDistance: Node[][] = [];
    const visit = (node: Node): void => {
      const leadsOn = node.hasFields && (!onlyToRequired || this.#holdsRequired(node.content, 0));
      if (leadsOn || node.isRequired || !onlyToRequired) found.push(node);
      if (!leadsOn) return;
      byDistance[node.distance] ??= [];
      byDistance[node.distance]?.push(node);
    };
    for (const root of roots) visit(root);
    let opened = 0;
    for (const nodes of byDistance) {
      for (const node of nodes ?? []) {
        // One wide object must not keep the way to a required field from being followed.
        if (onlyToRequired ? ++opened > capacity : found.length > 2 * capacity + roots.length) return found;
        for (const child of this.#childrenOf(node)) visit(child);
      }
    }
    return found;
  }

  #childrenOf(node: Node): Iterable<Node> {
    if (node.children.size === 0 && node.depth < MAX_DEPTH && !repeats(node)) {
      const { fields } = node.content;
      const hasRequired = fields.size <= MAX_COMPANIONS && [...fields.values()].some(({ isRequired }) => isRequired);
      for (const [name, field] of fields) node.children.set(name, this.node(field, node, hasRequired));
    }
    return node.children.values();
  }

  #holdsRequired(content: Content, depth: number): boolean {
    if (content.holdsRequired !== undefined || depth > MAX_DEPTH) return content.holdsRequired ?? false;
    // A schema may hold itself.
    content.holdsRequired = false;
    const fields = [...content.fields.values()];
    content.holdsRequired =
      fields.some(({ isRequired }) => isRequired) ||
      fields.some((field) => this.#holdsRequired(this.#contentOf(field), depth + 1));
    return content.holdsRequired;
  }

  #contentOf(field: Field): Content {
    const [first] = field.schemas;
    const key = field.schemas.length === 1 && typeof first === "object" && first ? first : field;
    const known = CONTENTS[this.#excluded];
    let content = known.get(key);
    if (content) return content;
    const shapes = contentsOf(field.schemas, this.#references);
    const owners = shapes.filter((shape) => shape.properties || shape.required);
    // Many fields refer to one schema, and share what is known of it.
    const [owner] = owners.length === 1 && !owners[0]?.$ref && !owners[0]?.discriminator ? owners : [];
    content = (owner && known.get(owner)) ?? { owners, fields: fieldsOf(owners, this.#references, this.#excluded) };
    known.set(key, content);
    if (owner) known.set(owner, content);
    return content;
  }
}

/** Whether the node is a schema inside itself. */
function repeats({ parent, content: { owners } }: Node): boolean {
  for (let above = parent; above; above = above.parent) {
    const outer = above.content.owners;
    if (outer.length === owners.length && owners.every((owner, index) => owner === outer[index])) return true;
  }
  return false;
}
