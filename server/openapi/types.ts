import type { JsonObject, JsonSchema, Limits, Location, Problem } from "../base/index.js";
import type { OverlaySource } from "./overlay.js";
import type { References } from "./references.js";
import type { ResponseFinder, Responses } from "./responses.js";
import type {
  DeclaredSecurity,
  Fixed,
  Place,
  Security,
  Storable,
  StoredValues,
  SuppliedNames,
} from "./security/types.js";
import type { Secret } from "./security/variables.js";

/** All that decides how a document compiles, besides its files. */
export interface CompileOptions {
  readonly limits: Limits;
  readonly supplied: SuppliedNames;
  /** In the order in which they apply. */
  readonly overlays?: readonly OverlaySource[];
}

/** What a workflow's step sends that the operation's arguments cannot say. */
export interface Additions {
  /** Headers, cookies and query values that the document does not declare. */
  readonly values: readonly Fixed[];
  /** Finished text, in place of the body's argument. */
  readonly body?: { readonly type: string; readonly content: string };
}

export interface CallOptions {
  readonly secret?: Secret;
  /** Looks in the credential store. A token among the `rejected` should be renewed. */
  readonly stored?: (scheme: Storable, rejected: readonly string[]) => Promise<StoredValues | undefined>;
  /** Told of each secret before it is sent. */
  readonly onSecret?: (value: string) => void;
  /** Replaces the document's server URL, base path included. */
  readonly baseUrl?: string;
  /** The owner's media type for the request body, in place of the one that would be chosen. */
  readonly contentType?: string;
  readonly additions?: Additions;
  /** A redirect is the reply, and is not followed. */
  readonly keepsRedirect?: boolean;
  readonly limits: Limits;
  readonly signal: AbortSignal;
}

interface ApiOutline {
  readonly location: string;
  readonly title: string;
  readonly description: string;
  /** The root's `x-gptserve`; values that are not strings are JSON. */
  readonly metadata: Record<string, string>;
  /** Where each of its keys was written. */
  readonly metadataLines?: Record<string, Location>;
  readonly problems: readonly Problem[];
}

export interface Api extends ApiOutline {
  readonly operations: readonly Operation[];
}

/** What it takes to list an operation. */
export interface OperationOutline {
  /** Unique in its document, but not yet fit to be a tool name. */
  readonly id: string;
  /** In upper case. */
  readonly method: string;
  readonly path: string;
  readonly summary: string;
  /** The tool's description. */
  readonly description: string;
  readonly tags: readonly string[];
  readonly deprecated: boolean;
  readonly metadata: Record<string, string>;
  readonly metadataLines?: Record<string, Location>;
  readonly files: readonly FileField[];
}

export interface Operation extends OperationOutline, Inputs {
  readonly security: Security;
  readonly accept: OperationDetails["accept"];
  /** The absolute base URL that the document gives, if any. */
  server(): string | undefined;
  at(): Location;
  /** The schema to publish: without references, and shrunk to fit `maxDefinitionBytes`. */
  inputSchema(): JsonSchema;
  /** The whole schema, with the same arguments. */
  validationSchema(): JsonSchema;
  /** What the document says of its replies. The first use reads the document again. It never rejects. */
  responses(): Promise<Responses>;
}

/** What it takes to call an operation. */
export interface OperationDetails extends Inputs {
  readonly security: DeclaredSecurity;
  readonly server: string | undefined;
  /** The Accept header, where the document asks for another than the usual one. */
  readonly accept: string | undefined;
}

/** A document without the owner's credentials. Its functions put off costly work, and return plain data. */
export interface CompiledApi extends ApiOutline {
  readonly operations: readonly CompiledOperation[];
  readonly responses: ResponseFinder;
}

export interface CompiledOperation {
  readonly outline: OperationOutline;
  line(): number | undefined;
  inputSchema(): JsonSchema;
  details(): OperationDetails;
}

/** What an operation takes, in one form for every OpenAPI version. */
export interface Inputs {
  readonly parameters: readonly Parameter[];
  readonly body: Body | undefined;
  readonly references: References;
}

export interface Argument {
  /** Its key in the tool's arguments. */
  readonly key: string;
  readonly required: boolean;
  readonly description: string;
  /** As the document has it, references included. */
  readonly schema: unknown;
}

export interface Serialization {
  readonly style: string;
  readonly explode: boolean;
  readonly allowReserved: boolean;
  /** What joins the items of a list that is not exploded. */
  readonly delimiter: string;
}

export interface Parameter extends Argument {
  readonly serialization: Serialization;
  readonly name: string;
  readonly place: Place;
  /** Set when the value is sent as a document of this type instead of in a style. */
  readonly mediaType: string | undefined;
  /** It is the whole query string, and its name is not sent. */
  readonly isWholeQuery?: boolean;
  /** The Encoding Object of each field, when its media type is a form. */
  readonly encoding?: JsonObject;
}

/** A place in a request body that takes a file. */
export interface FileField {
  /** The multipart field; none when the file is the whole body. */
  readonly name?: string;
  /** The top-level argument in which ChatGPT can hand the file over. */
  readonly key: string | undefined;
  readonly many: boolean;
  readonly required: boolean;
  /** The fields that another media type takes in place of this file. */
  readonly instead?: readonly string[];
}

export type BodyKind = "json" | "form" | "multipart" | "text" | "xml" | "sequence" | "bytes";

/** What a caller can give as a body. */
export type Shape = "object" | "list" | "string" | "scalar" | "file";

/** One way to send a body. */
export interface BodyFormat {
  readonly kind: BodyKind;
  /** As it is sent. */
  readonly mediaType: string;
  /** As the document has it, which may be a range such as image/*. */
  readonly declaredType: string;
  readonly schema: unknown;
  /** OpenAPI's Encoding Object, or a 2.0 form parameter, for each field of a form. */
  readonly encoding: JsonObject;
  /** The same for the first parts of a list, and for the rest. */
  readonly prefixEncoding?: unknown;
  readonly itemEncoding?: unknown;
  /** The values that go this way. With none, only the owner's `contentType` chooses it. */
  readonly shapes: readonly Shape[];
}

/** Its schema admits the values of every format; its kind and media type are those of the first. */
export interface Body extends Argument, Pick<BodyFormat, "kind" | "mediaType"> {
  readonly formats: readonly [BodyFormat, ...BodyFormat[]];
  readonly isVersion32: boolean;
}
