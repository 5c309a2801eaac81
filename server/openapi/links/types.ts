/** How an API's operations belong together. Plain data, all of it inferred. Operations are named by their `id`. */
export interface Links {
  /** By key. */
  readonly resources: ReadonlyMap<string, Resource>;
  readonly operations: ReadonlyMap<string, OperationLinks>;
}

/** The keys that lead to a value. A list on the way stands for each of its items; no keys stand for the whole. */
export type FieldPath = readonly string[];

/** A path into a tool's arguments, such as ["limit"] or ["requestBodyContent", "owner_id"]. */
export type ArgumentPath = readonly string[];

/** `update` takes the fields that change (PATCH, or a POST), and `replace` the whole record (PUT). */
export type Role = "list" | "search" | "read" | "create" | "update" | "replace" | "delete";

/** One kind of record at one place in the API. */
export interface Resource {
  /** The collection's path without argument names, such as "/projects/{}/issues". */
  readonly key: string;
  /** Singular, in lower-case words, such as "pull request". */
  readonly name: string;
  /** The key of the resource under whose records it lies. */
  readonly parent?: string;
  /** The arguments that pick one record, without the parent's. None if there is only one, as at "/me". */
  readonly id: readonly IdPart[];
  readonly titleField?: FieldPath;
  readonly operations: Readonly<Partial<Record<Role, string>>>;
  /** Its other operations on one record, and those that read a single thing under it. */
  readonly actions: readonly string[];
  /** Its other operations that need no record. */
  readonly collectionActions: readonly string[];
  /** The operations that list what lies under one record. */
  readonly lists: readonly string[];
}

export interface IdPart {
  /** As the operation that reads a record has it. Others may differ: see their `ids`. */
  readonly argument: ArgumentPath;
  /** In a record. */
  readonly field: FieldPath;
}

export interface OperationLinks {
  /** The key of its resource. */
  readonly resource: string;
  readonly role: Role | "action";
  /** For any operation that replies with a list. */
  readonly listing?: Listing;
  /** Where the record lies in any other reply, if the document says. */
  readonly record?: FieldPath;
  readonly ids: readonly IdArgument[];
  /** The arguments that pick its record and those above it, outermost first. */
  readonly address: readonly AddressPart[];
}

/** Two operations' arguments take the same value if their `resource` and `part` are the same. */
export interface AddressPart {
  readonly argument: ArgumentPath;
  /** The key of a resource, or of a step of the path that has no operations. */
  readonly resource: string;
  /** Its place in that resource's `id`. */
  readonly part: number;
}

export interface Listing {
  /** Absent if the document does not say, so that only a real reply can. */
  readonly rows?: FieldPath;
  /** The key of the resource that reads one of the rows, which may be another than the list's own. */
  readonly rowResource?: string;
  readonly total?: { readonly field: FieldPath } | { readonly header: string };
  readonly paging?: Paging;
  /** Takes free text. */
  readonly search?: ArgumentPath;
  readonly sort?: ArgumentPath;
  /** Takes the direction of the sort. */
  readonly order?: ArgumentPath;
  readonly filters: readonly ArgumentPath[];
}

export type Paging = PagingStyle & {
  /** Takes the number of rows on a page. */
  readonly size?: ArgumentPath;
  /** Is true in a reply that is not the last. */
  readonly hasMore?: FieldPath;
};

export type PagingStyle =
  | { readonly style: "page"; readonly argument: ArgumentPath; readonly first: number }
  | { readonly style: "offset"; readonly argument: ArgumentPath }
  | { readonly style: "cursor"; readonly argument: ArgumentPath; readonly next?: Next }
  | { readonly style: "link"; readonly next: Next };

/** Where the next cursor is. `url` and `linkHeader` give the next page's URL, whose query holds it. */
export type Next =
  { readonly from: "reply" | "lastRow" | "url"; readonly field: FieldPath } | { readonly from: "linkHeader" };

/** An argument or body field that names a record. */
export interface IdArgument {
  readonly argument: ArgumentPath;
  readonly required: boolean;
  /** Best first; never empty. */
  readonly suppliers: readonly Supplier[];
}

export interface Supplier {
  readonly operation: string;
  /** Where the value lies in its whole reply, if the document says. */
  readonly field?: FieldPath;
}
