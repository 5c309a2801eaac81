import type { JsonSchema, Problem } from "../../../base/index.js";

/** The origins that a widget may reach. Hosts block all others. */
export interface WidgetCsp {
  readonly connectDomains?: readonly string[];
  readonly resourceDomains?: readonly string[];
  readonly frameDomains?: readonly string[];
  readonly redirectDomains?: readonly string[];
}

/** A widget's `widgetMetadata` export, checked, with its zod props as JSON Schema. */
export interface WidgetMetadata {
  readonly description?: string;
  readonly props?: JsonSchema;
  readonly csp?: WidgetCsp;
  readonly prefersBorder?: boolean;
  readonly domain?: string;
  readonly invoking?: string;
  readonly invoked?: string;
  readonly exposeAsTool?: boolean;
}

export interface WidgetSource {
  readonly name: string;
  /** The widgets folder that it came from: two apps may each have a widget of one name. */
  readonly dir: string;
  readonly file: string;
  /** A page of its own, with no host around it. */
  readonly standalone?: boolean;
}

export interface Page {
  /** A stored page is parsed when this is first read, so spreading a page has a cost. */
  readonly html: string;
  readonly metadata: WidgetMetadata;
  /** Changes whenever the page or its metadata does. */
  readonly hash: string;
}

export interface Widget extends WidgetSource, Page {
  /** Every file and folder that went into the page. */
  readonly inputs: readonly string[];
}

export interface Build extends Page {
  /** Of the page, in UTF-8. */
  readonly bytes: number;
  /** Every file and folder that went into the page, with its fingerprint when it was read. */
  readonly inputs: Readonly<Record<string, string>>;
}

export type BuildOutcome = { readonly build: Build } | { readonly problem: Problem };
