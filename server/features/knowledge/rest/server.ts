import { randomBytes } from "node:crypto";
import { GptserveError, type Logger } from "../../../base/index.js";
import { Store } from "../../../store/index.js";
import { listen, withRequestIds } from "../../../transport/http/index.js";
import { RateLimits } from "../../rate-limit/index.js";
import type { Settings } from "../../settings.js";
import { createKnowledge } from "../create.js";
import { createKnowledgeApi } from "./api.js";

export interface KnowledgeServer {
  readonly localUrl: string;
  readonly publicUrl: string | undefined;
  close(): Promise<void>;
}

export async function startKnowledgeServer(settings: Settings, log: Logger): Promise<KnowledgeServer> {
  if (settings.auth === "oauth")
    throw new GptserveError("invalid", "the knowledge server has no sign-in", { fix: "Start it with --auth link." });
  const store = new Store(settings);
  try {
    await store.database();
    // Not the link of `serve`: whoever may call the tools may not for that reason delete datasets.
    const secret =
      settings.auth === "link"
        ? await store.records<string>("secret").keepFirst("knowledge-link", randomBytes(32).toString("base64url"))
        : undefined;
    const path = secret ? `/v1/${secret}` : "/v1";
    const publicUrl = settings.publicUrl && settings.publicUrl.replace(/\/v1$/, "") + path;
    const baseUrl = (): string => publicUrl ?? listener.origin + path;
    const api = createKnowledgeApi({
      knowledge: createKnowledge(settings, store),
      host: settings.host,
      publicUrl: () => settings.publicUrl,
      rates: new RateLimits(settings, store),
      limits: settings,
      secret,
      baseUrl,
      log,
    });
    const listener = await listen(withRequestIds(api, log), settings.host, settings.port);
    const close = async (): Promise<void> => {
      await listener.drain(settings.shutdownTimeout);
      listener.close();
      await store.close();
    };
    return { localUrl: listener.origin + path, publicUrl, close };
  } catch (error) {
    await store.close();
    throw error;
  }
}
