import type { NextFunction, Request, Response } from "express";
import type { Caller } from "../runtime/index.js";

export interface Refusal {
  readonly status: number;
  readonly reason: string;
  /** The JSON-RPC error code. */
  readonly code?: number;
  /** The value of WWW-Authenticate. */
  readonly challenge?: string;
}

/** Nothing, once the request is answered or may go on. */
// biome-ignore lint/suspicious/noConfusingVoidType: a handler that has answered needs no return statement
export type Verdict = Refusal | void;

interface Place {
  /** `use` takes every method, and all that lies below the path. */
  readonly method: "get" | "post" | "all" | "use";
  /** As Express writes it. */
  readonly path: string;
  /** In someone else's Express app, which may have such a path of its own: the URLs that are ours, or none. */
  readonly mounted?: RegExp | false;
}

/**
 * - `anyone`: no check at all.
 * - `widget`: files that a frame of any origin may read, and that can never act as our pages.
 * - `page`: sign-in and other pages, for our own host and the allowed origins.
 */
export interface OpenRoute extends Place {
  readonly access: "anyone" | "widget" | "page";
  handle(request: Request, response: Response, next: NextFunction): Verdict | Promise<Verdict>;
}

/**
 * - `caller`: whoever may call tools. The secret link is added to the path.
 * - `owner`: direct requests from the server's own machine.
 */
export interface CallerRoute extends Place {
  readonly access: "caller" | "owner";
  handle(request: Request, response: Response, caller: Caller): Verdict | Promise<Verdict>;
}

export type Route = OpenRoute | CallerRoute;
