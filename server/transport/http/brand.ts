import type { ServerResponse } from "node:http";
import type { RequestHandler } from "express";
import { type ButtonColors, buttonColors } from "../../base/index.js";
import type { App, AppIdentity } from "../../core/index.js";

/** What a page shows of its app. */
export interface Brand {
  readonly title: string;
  /** A data: URI. */
  readonly icon?: string;
  readonly button?: ButtonColors;
}

const apps = new WeakMap<ServerResponse, AppIdentity>();

export function brandOf({ title, icon, brandColor }: AppIdentity): Brand {
  return { title, icon: icon?.src, button: brandColor ? buttonColors(brandColor) : undefined };
}

/** Middleware after which every page shows the app's title, icon and colour. */
export function brandPages(app: App): RequestHandler {
  return (_request, response, next) => {
    apps.set(response, app.catalog.identity);
    next();
  };
}

export function brandFor(response: ServerResponse): Brand | undefined {
  const app = apps.get(response);
  return app && brandOf(app);
}
