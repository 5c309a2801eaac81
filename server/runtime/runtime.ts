import { Call, type Services } from "./call.js";
import { Daemons } from "./daemons.js";
import { Environment } from "./environment.js";
import { execute } from "./execute.js";
import { Processes } from "./process/processes.js";
import type { RunRequest, RuntimeOptions, ToolResult } from "./types.js";

export interface Runtime {
  /** Rejects with the tool's failure, or with the signal's reason. */
  run(request: RunRequest): Promise<ToolResult>;
  /** Ends every daemon and command. */
  close(): Promise<void>;
}

export function createRuntime(options: RuntimeOptions): Runtime {
  const processes = new Processes(options.limits);
  const environment = new Environment(options.policy);
  const services: Services = { ...options, environment, processes, daemons: new Daemons(), execute };
  return {
    run: (request) => execute(new Call(services, request, request)),
    close: () => processes.close(),
  };
}
