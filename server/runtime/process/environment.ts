import { globMatcher } from "../../base/index.js";
import type { Tool } from "../../loader/index.js";
import { isAuthVariable } from "../../openapi/index.js";
import { Secrets } from "../credentials/secrets.js";
import type { Policy, RuntimeOptions } from "../types.js";
import { type ShimOptions, Shims } from "./shims.js";
import { isSecretVariable, passwordsIn, secretsIn } from "./variable-names.js";

export type Variables = Record<string, string>;
type Options = ShimOptions & Pick<RuntimeOptions, "variables">;

/** Decides which variables a tool's process gets. */
export class Environment {
  /** The values of the secret variables that we were started with. */
  readonly secrets = new Secrets();
  readonly #inherited: Variables = {};
  readonly #options: Options | undefined;
  #shims: Shims | undefined;

  constructor(policy: Policy, options?: Options) {
    this.#options = options;
    const passed = policy.passEnv.map(globMatcher);
    const inUrl = passwordsIn(policy.databaseUrl ?? "");
    // Where the store's URL has no password, pg takes it from this variable.
    const ours = ["KNOW_SERVER_URL", ...(policy.databaseUrl && inUrl.length === 0 ? ["PGPASSWORD"] : [])];
    if (!policy.trusted) for (const password of inUrl) this.secrets.add(password);
    for (const [name, value = ""] of Object.entries(process.env)) {
      const withheld =
        !policy.trusted &&
        (isSecretVariable(name) || isAuthVariable(name) || ours.includes(name)) &&
        !passed.some((matches) => matches(name));
      if (!policy.trusted) for (const secret of secretsIn(name, value)) this.secrets.add(secret);
      if (!withheld) this.#inherited[name] = value;
    }
  }

  /** For an API's credentials, so it also gives what processes do not get. */
  secret(name: string): string | undefined {
    return Object.hasOwn(process.env, name) ? process.env[name]?.trim() : undefined;
  }

  /** What does not depend on a caller: all that a daemon gets. */
  forTool(tool: Tool): Variables {
    this.#shims ??= this.#options && new Shims(this.#options);
    return {
      ...this.#inherited,
      ...this.#shims?.variables(this.#inherited.PATH),
      ...this.#options?.variables,
      GPTSCRIPT_TOOL_DIR: tool.dir,
    };
  }

  inherits(name: string): boolean {
    return name in this.#inherited;
  }
}
