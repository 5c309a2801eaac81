import { GptserveError } from "../base/index.js";
import { createRegistry, REGISTRY, register, tool } from "../features/modules/registry.js";
import { checkSchemaKind } from "../features/modules/schemas.js";
import type {
  CodeTool,
  PromptHandler,
  Router,
  Server,
  ServerOptions,
  ToolDefinition,
  ToolHandler,
} from "../features/modules/types.js";
import type { Starting, start } from "./start.js";

/** Nothing is read, loaded or opened until `listen()` or `router()`. */
export function createServer(options: ServerOptions = {}): Server {
  const registry = createRegistry(options);
  let running: Promise<Starting> | undefined;
  let closing = Promise.resolve();
  const changed = (uri?: string): Server => {
    for (const watcher of registry.watchers) watcher(uri);
    return server;
  };
  const begin = (where: Parameters<typeof start>[1]): Promise<Starting> => {
    if (running) throw new GptserveError("invalid", "this server is already running", { fix: "Call close() first." });
    const started = closing.then(async () => (await import("./start.js")).start(registry, where));
    running = started;
    started
      .then(({ ready }) => ready)
      .catch(() => {
        if (running === started) running = undefined;
      });
    return started;
  };
  const server: Server = {
    tool(first: ToolDefinition | CodeTool, handler?: CodeTool["handler"]) {
      const entry = "definition" in first ? first : tool<never>(first as never, handler as ToolHandler<never>);
      register(registry.tools, "tool name", entry.definition.name, entry);
      return changed();
    },
    removeTool(name) {
      const existed = registry.tools.delete(name);
      if (existed) changed();
      return existed;
    },
    resource(definition, read) {
      register(registry.resources, "resource URI", definition.uri, { definition, read });
      return changed();
    },
    resourceTemplate(definition, read) {
      register(registry.templates, "URI template", definition.uriTemplate, { definition, read });
      return changed();
    },
    prompt(definition, get) {
      checkSchemaKind(definition.schema, `the schema of "${definition.name}"`);
      register(registry.prompts, "prompt name", definition.name, { definition, get: get as PromptHandler });
      return changed();
    },
    resourceUpdated: (uri) => void changed(uri),
    async listen(port) {
      const { localUrl, connectorUrl } = await (await begin({ port })).ready;
      return { url: localUrl, publicUrl: connectorUrl, close: server.close };
    },
    router: () => routerOf(begin("mounted")),
    close() {
      const last = running;
      running = undefined;
      // A failed start was already reported, and left nothing open.
      if (last)
        closing = last.then(
          (started) => started.close(),
          () => {},
        );
      return closing;
    },
  };
  return Object.assign(server, { [REGISTRY]: registry });
}

function routerOf(starting: Promise<Starting>): Router {
  const served = starting.then(({ ready }) => ready);
  const ready = served.then(({ localUrl }) => ({ path: localUrl.slice(localUrl.lastIndexOf("/mcp")) }));
  const handle = async (...[request, response, next]: Parameters<Router>): Promise<void> => {
    const { mount } = await starting.catch(() => ({ mount: undefined }));
    // Without settings there are no routes, and only the endpoint reports why.
    if (!(mount ? await mount.owns(request) : /^\/mcp\b/.test(request.url ?? ""))) return next();
    served.then(() => mount?.handle(request, response)).catch(next);
  };
  return Object.assign((...given: Parameters<Router>): void => void handle(...given), { ready });
}
