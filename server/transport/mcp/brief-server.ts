import { SERVER_INFO_META_KEY, Server, type ServerOptions } from "@modelcontextprotocol/server";
import type { ServerInfo } from "./server-info.js";

type Handler = Parameters<Server["_wrapHandler"]>[1];

/** Revision 2026-07-28 repeats the server's info in every result. This sends the icon and description only on discovery. */
export class BriefServer extends Server {
  readonly #info: ServerInfo["info"];

  constructor(brief: ServerInfo["info"], info: ServerInfo["info"], options: ServerOptions) {
    super(brief, options);
    this.#info = info;
  }

  // The SDK sets its own handler for discovery after ours, so ours has to wrap it.
  protected override _wrapHandler(method: string, handler: Handler): Handler {
    const wrapped = super._wrapHandler(method, handler);
    if (method !== "server/discover") return wrapped;
    return async (request, context) => {
      const result = await wrapped(request, context);
      return { ...result, _meta: { ...result._meta, [SERVER_INFO_META_KEY]: this.#info } };
    };
  }
}
