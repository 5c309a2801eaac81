// What the `app` widget is told about a tool. Plain data with no imports, since widgets use these types too.

/** The keys that lead to a value. No keys stand for the whole. */
export type Path = readonly string[];

/** A JSON Schema without references to other documents. */
export type Schema = { readonly [keyword: string]: unknown };

/** A tool that a screen leads to. It is served, widgets may call it, and the caller has its scopes. */
export interface Target {
  readonly tool: string;
  /** For a button or a heading, such as "Close issue". */
  readonly label: string;
  /** In search mode: call this tool with `{ operation: tool, arguments }`. */
  readonly via?: string;
  readonly readOnly: boolean;
  /** Confirm before calling it. */
  readonly destructive: boolean;
  /** Offer the target only if each of them has a value. */
  readonly bindings: readonly Binding[];
  /** What the bindings leave to the user. With "required", show its form first; with none, there is nothing to ask. */
  readonly asks?: "required" | "optional";
}

/** Fills one argument of a target. */
export interface Binding {
  /** A path into the target's arguments. */
  readonly argument: Path;
  /** "record": the row or record at hand. "argument": the arguments of the call whose screen this is. */
  readonly from: "record" | "argument";
  readonly path: Path;
  /** The type that the argument takes, where the value may have another: an id of 7 may have to go as "7". */
  readonly type?: "string" | "number";
}

/** In `_meta["gptserve/screen"]` of every result, also a failure or a run that goes on. */
export type Screen = ListScreen | RecordScreen | OutcomeScreen;

interface ToolScreen {
  /** The tool itself, without bindings. */
  readonly self: Target;
  /** Such as "Issues" for a list, "Issue" for a record and "Close issue" for an outcome. */
  readonly title: string;
  /** What one record is called, in lower case, such as "pull request". */
  readonly noun?: string;
  /** In a row or record. The real one may lack it. */
  readonly titleField?: Path;
  /** In a row or record. */
  readonly idField?: Path;
  /** Of a row or record, for display: titles, formats and enums of its first fields. Absent if nothing says. */
  readonly schema?: Schema;
  /** Dotted fields that the owner wants left off the screen. They are still in the reply. */
  readonly hidden?: readonly string[];
  /** The owner's `fields` or an output filter changed the reply, so no whole record may be sent from it. */
  readonly trimmed?: true;
  /** Widgets may not call `self`, so its result cannot be paged or read again. */
  readonly modelOnly?: true;
}

/** Paths into a reply start at `structuredContent`, where a bare list is under "items". */
export interface ListScreen extends ToolScreen {
  readonly kind: "list";
  /** Absent if only the real reply can say. */
  readonly rows?: Path;
  /** The owner's choice, dotted. */
  readonly columns?: readonly string[];
  /** In the reply. `gptserve_reply.total` has a total that came in a header, whatever this says. */
  readonly total?: Path;
  readonly paging?: Paging;
  /** Free text. With a `target`, another tool searches, and `argument` is one of its own. */
  readonly search?: Control & { readonly target?: Target };
  readonly sort?: Control;
  /** The direction of the sort. */
  readonly order?: Control;
  readonly filters: readonly Control[];
  /** Reads one row. */
  readonly open?: Target;
  /** Where nothing reads one row, the row is the record, and this is its screen. It may come with no targets. */
  readonly row?: RecordParts;
  readonly create?: Target;
  /** Those that need no row. */
  readonly actions: readonly Target[];
}

/** An argument that the user may set beside a list. */
export interface Control {
  readonly argument: Path;
  readonly label: string;
  /** Small: a type, and any `enum`, `format`, `default`, bounds and `items`. */
  readonly schema: Schema;
  readonly required?: true;
  readonly picker?: Picker;
}

/** `gptserve_reply.next`, where a reply has it, holds the arguments for the next page in any style. */
export type Paging = PagingStyle & {
  /** Takes the number of rows on a page. */
  readonly size?: { readonly argument: Path; readonly default?: number; readonly maximum?: number };
  /** Is true in a reply that is not the last. */
  readonly hasMore?: Path;
};

export type PagingStyle =
  | { readonly style: "page"; readonly argument: Path; readonly first: number }
  | { readonly style: "offset"; readonly argument: Path }
  /** Without `next`, only `gptserve_reply.next` or the real reply can say where the cursor is. */
  | { readonly style: "cursor"; readonly argument: Path; readonly next?: Cursor }
  /** Only `gptserve_reply.next` leads on. */
  | { readonly style: "link" };

/** A field of the reply, or of its last row. */
export interface Cursor {
  readonly from: "reply" | "lastRow";
  readonly field: Path;
}

/** What can be done with one record. */
export interface RecordParts {
  readonly edit?: Target;
  readonly delete?: Target;
  /** Its other operations. A read-only one opens a screen of its own. Never call one unasked. */
  readonly actions: readonly Target[];
  /** The lists under it, the most telling first. There may be dozens. */
  readonly lists: readonly Target[];
  readonly links: readonly RecordLink[];
  /** That many more actions and lists are left out of `_meta`. `gptserve_screen` gives them all. */
  readonly more?: number;
}

/** A field that names another record, which `target` reads. */
export interface RecordLink {
  readonly field: Path;
  readonly target: Target;
}

/** Also the screen of any other tool that only reads. If `record` is absent, the real reply may turn out a list. */
export interface RecordScreen extends ToolScreen, RecordParts {
  readonly kind: "record";
  /** Where the record lies in the reply. Absent if only the real reply can say. */
  readonly record?: Path;
  /** The list that it is in, for Back when the model opened the record, and for after Delete. */
  readonly list?: Target;
}

/** What a tool that changes something has done. Never call `self` again to restore this screen. */
export interface OutcomeScreen extends ToolScreen {
  readonly kind: "outcome";
  readonly effect: "create" | "update" | "delete" | "action";
  /** Where a record lies in the reply. Absent if only the real reply can say. */
  readonly record?: Path;
  /** Reads the record that was made or changed. */
  readonly open?: Target;
  /** The list that the record is or was in. */
  readonly list?: Target;
}

export interface HomeScreen {
  readonly kind: "home";
  readonly title: string;
  /** Lists and single records that lie under no other record. Those that ask for nothing come first. */
  readonly resources: readonly HomeResource[];
  /** Tools that belong to no resource. */
  readonly actions: readonly Target[];
}

export interface HomeResource {
  readonly label: string;
  /** Its list, or else what reads one record. */
  readonly target: Target;
  readonly create?: Target;
  /** Finds its records by free text. */
  readonly search?: Picker;
}

/** How to offer records to choose from. Its tool only reads. People may still type a value. */
export interface Picker {
  /** Its bindings take from the arguments of the form's or list's own tool. */
  readonly target: Target;
  /** In the reply. Absent if only the real reply can say. */
  readonly rows?: Path;
  /** In a row. */
  readonly value: Path;
  /** In a row. */
  readonly label?: Path;
  /** The argument that takes what the user types. Without it, filter the rows. */
  readonly search?: Path;
}

export interface FormSpec {
  /** The tool, without bindings. */
  readonly target: Target;
  /** Of all the tool's arguments, with `readOnly` marks. It has no `$ref`, and is cut off where it gets too deep. */
  readonly schema: Schema;
  /** The argument that holds the request's body. Without it, a record's fields are arguments themselves. */
  readonly body?: string;
  /** "changes": a merge patch. "whole": the record as it was read, with the edits. "values": what was filled in. */
  readonly sends: "changes" | "whole" | "json-patch" | "values";
  /** The target counts as destructive only because nothing says otherwise. */
  readonly presumed?: true;
  /** The body goes as `application/merge-patch+json`, so a nested object may be sent in part. */
  readonly merges?: true;
  /** The arguments that take a file from the host, each in place of the field at `path` among the arguments. */
  readonly uploads?: readonly { readonly argument: string; readonly path: Path }[];
  /** The key under which the body holds the record, as in `{ "issue": { … } }`. */
  readonly wrapper?: string;
  /** By dotted path into the arguments, such as "requestBodyContent.owner_id". */
  readonly pickers: Readonly<Record<string, Picker>>;
}

/** The `structuredContent` of `gptserve_screen`: with a `tool`, its screen and form; without, the home screen. */
export type ScreenReply = { readonly screen: Screen; readonly form: FormSpec } | { readonly screen: HomeScreen };
