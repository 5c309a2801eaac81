import type { JsonObject, JsonSchema, Limits, Location, Problem } from "../base/index.js";
import type { OverlaySource } from "./overlay.js";
import type { References } from "./references.js";
import type { ResponseFinder, Responses } from "./responses.js";
import type { DeclaredSecurity, Place, Security, Storable, StoredValues, SuppliedNames } from "./security/types.js";
import type { Secret } from "./security/variables.js";

/** All that decides how a document compiles, besides its files. */
export interface CompileOptions {
  readonly limits: Limits;
  readonly supplied: SuppliedNames;
  /** In the order in which they apply. */
  readonly overlays?: readonly OverlaySource[];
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
}

/** A place in a request body that takes a file. */
export interface FileField {
  /** The multipart field; none when the file is the whole body. */
  readonly name?: string;
  /** The top-level argument in which ChatGPT can hand the file over. */
  readonly key: string | undefined;
  readonly many: boolean;
  readonly required: boolean;
}

export type BodyKind = "json" | "form" | "multipart" | "text" | "xml" | "bytes";

export interface Body extends Argument {
  readonly kind: BodyKind;
  readonly mediaType: string;
  /** OpenAPI's Encoding Object, or a 2.0 form parameter, for each field of a form. */
  readonly encoding: JsonObject;
}
