import type { Tool } from "../loader/index.js";
import { spendingAnswers } from "./ask-user.js";
import { Call, type Services } from "./call.js";
import { gatherContext } from "./context.js";
import { applyCredentials } from "./credentials.js";
import { Daemons } from "./daemons.js";
import { Environment } from "./environment.js";
import { execute } from "./execute.js";
import { Flights } from "./flights.js";
import { McpClients } from "./mcp-clients.js";
import { instructionsOf } from "./messages.js";
import { Processes } from "./process/processes.js";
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
    daemons: new Daemons(),
    mcpClients: new McpClients(),
    flights: new Flights(),
    execute,
  };
  return {
    run(request) {
      const call = new Call(services, request, { ...request, resumes: request.chat });
      return spendingAnswers(call, execute(call));
    },
    async instructions(request) {
      const call = new Call(services, request, request);
      await applyCredentials(call);
      call.context = await gatherContext(call);
      return call.secrets.hide(instructionsOf(call).join("\n").trim());
    },
    restartDaemons: (chosen) => services.daemons.discard(chosen),
    close: () => {
      services.mcpClients.close();
      return processes.close();
    },
  };
}
