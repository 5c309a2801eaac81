import { createHash, randomBytes, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import type { Store } from "../store/index.js";
import type { Refusal } from "./route.js";

/** The user that all callers are when nobody signs in. */
export const SHARED_USER = "default";

export interface Identity {
  readonly user: string;
  readonly signedIn?: boolean;
  readonly scopes?: readonly string[];
}

/** Decides who is calling. */
export interface Gate {
  /** What follows the route in the URL that the owner hands out. */
  readonly pathSuffix: string;
  admit(request: {
    /** Below the base URL. A challenge names the resource that it belongs to. */
    readonly path?: string;
    readonly secret: string | undefined;
    readonly headers: IncomingHttpHeaders;
  }): Identity | Refusal | Promise<Identity | Refusal>;
}

/** Lets anyone in under `none`, and else whoever has the secret link. */
export async function createGate(mode: string, store: Store): Promise<Gate> {
  if (mode === "none") {
    return {
      pathSuffix: "",
      admit: ({ secret }) => (secret ? { status: 404, reason: "The endpoint is /mcp." } : { user: SHARED_USER }),
    };
  }
  const link = await store.records<string>("secret").keepFirst("link", randomBytes(32).toString("base64url"));
  const expected = digest(link);
  // Not 401, which would send hosts looking for OAuth.
  const closed = {
    status: 404,
    reason: "This server needs its secret link: use the whole URL that it printed at start.",
  };
  return {
    pathSuffix: `/${link}`,
    admit: ({ secret }) => (timingSafeEqual(digest(secret ?? ""), expected) ? { user: SHARED_USER } : closed),
  };
}

function digest(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}
