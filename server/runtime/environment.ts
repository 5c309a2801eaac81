import { mkdirSync } from "node:fs";
import { globMatcher, type JsonObject, type Problem, stringifyJson } from "../base/index.js";
import { variableName } from "../language/index.js";
import { displayName, parameterNames, type Tool } from "../loader/index.js";
import { isAuthVariable } from "../openapi/index.js";
import type { Call } from "./call.js";
import { Secrets } from "./secrets.js";
import { Shims } from "./shims.js";
import type { Policy, RuntimeOptions } from "./types.js";
import { isSecretVariable, isSystemVariable, passwordsIn, secretsIn } from "./variables.js";

export type Variables = Record<string, string>;

/** Decides which variables a tool's process gets. */
export class Environment {
  /** The values of the secret variables that we were started with. */
  readonly secrets = new Secrets();
  readonly #policy: Policy;
  readonly #inherited: Variables = {};
  readonly #added: Readonly<Variables>;
  readonly #shims: Shims | undefined;

  constructor(policy: Policy, options?: Pick<RuntimeOptions, "variables" | "cacheDir" | "log">) {
    this.#policy = policy;
    this.#added = options?.variables ?? {};
    this.#shims = options && new Shims(options.cacheDir, options.log);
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
    return {
      ...this.#inherited,
      ...this.#shims?.variables(this.#inherited.PATH),
      ...this.#added,
      GPTSCRIPT_TOOL_DIR: tool.dir,
    };
  }

  forCall(call: Call): Variables {
    const { workspace, id, locale } = call.run.caller;
    mkdirSync(workspace, { recursive: true, mode: 0o700 });
    const { input, args } = this.inputOf(call);
    const variables = this.forTool(call.tool);
    for (const [name, value] of Object.entries(args)) {
      if (value === null) continue;
      for (const variable of new Set([variableName(name), name])) {
        const guarded = isSystemVariable(variable) || (isSecretVariable(variable) && variable in this.#inherited);
        if (guarded || !/^\w+$/.test(variable)) continue;
        variables[variable] = typeof value === "string" ? value : stringifyJson(value);
      }
    }
    const context = call.context.join("\n").trimEnd();
    return Object.assign(variables, call.credentials, {
      GPTSERVE_USER: id,
      ...(call.run.journal && { GPTSERVE_RUN_ID: call.run.journal.runId }),
      ...(locale && { GPTSERVE_LOCALE: locale }),
      GPTSCRIPT_CONTEXT: context,
      GPTSCRIPT_INPUT: input,
      GPTSCRIPT_WORKSPACE_DIR: workspace,
    });
  }

  /** The input that a process may see: from a stranger or a model, only the declared parameters. */
  inputOf(call: Call): { input: string; args: JsonObject } {
    const given = call.args;
    if (this.#policy.trusted || Object.keys(given).length === 0) return { input: call.input, args: given };
    const accepted = call.accepted();
    const kept = Object.entries(given).filter(([name, value]) => accepted.includes(name) && value !== null);
    const args = Object.fromEntries(kept);
    return { input: stringifyJson(args), args };
  }
}

/** Warns of parameters whose upper-case variable a script would expect in vain. */
export function shadowedParameters(tool: Tool): Problem[] {
  if (tool.kind !== "command") return [];
  return parameterNames(tool)
    .filter((name) => isSystemVariable(variableName(name)))
    .map((name) => ({
      severity: "warning",
      message: `the parameter "${name}" of "${displayName(tool)}" does not set the system's ${variableName(name)}`,
      at: tool.at(),
      fix: isSystemVariable(name) ? "Read it from GPTSCRIPT_INPUT, or rename it." : `Read it as $${name}.`,
    }));
}
