import type { Tool } from "../loader/index.js";
import { Call, type Services } from "./call.js";
import { spendingAnswers } from "./credentials/ask-user.js";
import { applyCredentials } from "./credentials/resolve.js";
import { SharedJobs } from "./credentials/shared-jobs.js";
import { execute } from "./pipeline.js";
import { Environment } from "./process/environment.js";
import { Pool } from "./process/pool.js";
import { Processes } from "./process/processes.js";
import { instructionsOf } from "./prompt/messages.js";
import { gatherContext } from "./steps/context.js";
import type { RunRequest, RuntimeOptions, ToolResult } from "./types.js";

export interface Runtime {
  /** Rejects with the tool's failure, or with the signal's reason. */
  run(request: RunRequest): Promise<ToolResult>;
  /** What a prompt tool would tell its model: its context and its body. */
  instructions(request: RunRequest): Promise<string>;
  /** Ends the daemons that are chosen, so that their next use starts them with today's code. */
  restartDaemons(chosen: (tool: Tool) => boolean): void;
  /** Ends every daemon and command. */
  close(): Promise<void>;
}

export function createRuntime(options: RuntimeOptions): Runtime {
  const processes = new Processes(options.limits);
  const environment = new Environment(options.policy, options);
  for (const env of options.overrides.values()) for (const value of Object.values(env)) environment.secrets.add(value);
  const services: Services = {
    ...options,
    environment,
    processes,
    daemons: new Pool(),
    mcpSessions: new Pool(),
    providerJobs: new SharedJobs(),
    execute,
  };
  return {
    run(request) {
      const call = new Call(services, request, { tool: request.tool, input: request.input, resumes: request.chat });
      return spendingAnswers(call, execute(call));
    },
    async instructions(request) {
      const call = new Call(services, request, request);
      await applyCredentials(call);
      call.context = await gatherContext(call);
      return call.secrets.hide(instructionsOf(call).join("\n").trim());
    },
    restartDaemons: (chosen) => services.daemons.close(chosen),
    close: () => {
      services.mcpSessions.close();
      return processes.close();
    },
  };
}
