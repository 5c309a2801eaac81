import type { JsonSchema, Location } from "../base/index.js";
import { withFileArguments } from "./file-arguments.js";
import type { References } from "./references.js";
import type { ResponseFinder, Responses } from "./responses.js";
import { securityOf } from "./security/requirements.js";
import type { AuthSettings, Security } from "./security/types.js";
import type { Api, Body, CompiledApi, CompiledOperation, Operation, OperationOutline, Parameter } from "./types.js";
import { validationSchema } from "./validation-schema.js";

type Auth = AuthSettings & { readonly isRemote?: boolean };

/** A compiled document with the owner's credentials put in, ready to be called. */
export function bindApi(api: CompiledApi, auth: Auth): Api {
  const operations = api.operations.map(
    (compiled): Operation => Object.assign(new BoundOperation(compiled, api, auth), compiled.outline),
  );
  return { ...api, operations };
}

/** Asks for the details only when they are used, as a cached document unpacks them then. */
class BoundOperation implements Omit<Operation, keyof OperationOutline> {
  readonly #compiled: CompiledOperation;
  readonly #location: string;
  readonly #responses: ResponseFinder;
  readonly #auth: Auth;
  #security: Security | undefined;
  #whole: JsonSchema | undefined;

  constructor(compiled: CompiledOperation, { location, responses }: CompiledApi, auth: Auth) {
    this.#compiled = compiled;
    this.#location = location;
    this.#responses = responses;
    this.#auth = auth;
  }

  get parameters(): readonly Parameter[] {
    return this.#compiled.details().parameters;
  }

  get body(): Body | undefined {
    return this.#compiled.details().body;
  }

  get accept(): string | undefined {
    return this.#compiled.details().accept;
  }

  get references(): References {
    return this.#compiled.details().references;
  }

  get security(): Security {
    this.#security ??= securityOf(this.#compiled.details().security, this.#location, this.#auth);
    return this.#security;
  }

  responses(): Promise<Responses> {
    const { method, path } = this.#compiled.outline;
    return this.#responses(method, path);
  }

  readonly server = (): string | undefined => this.#compiled.details().server;
  readonly at = (): Location => ({ file: this.#location, line: this.#compiled.line() });
  readonly inputSchema = (): JsonSchema => this.#compiled.inputSchema();
  readonly validationSchema = (): JsonSchema => {
    // Always the same object, because its compiled validator is kept by identity.
    this.#whole ??= withFileArguments(validationSchema(this), this, this.#compiled.outline.files);
    return this.#whole;
  };
}
