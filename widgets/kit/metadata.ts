import type { ZodObject } from "zod";

/** The type of a widget's `widgetMetadata` export, which is read at build time and left out of the page. */
export interface WidgetMetadata {
  /** Tells the model what the widget shows, so that it need not repeat it. */
  readonly description?: string;
  /** The data that the widget shows. */
  readonly props?: ZodObject;
  /** The origins that the widget may reach, such as `https://api.example.com`. Hosts block all others. */
  readonly csp?: {
    /** For `fetch` and WebSockets. */
    readonly connectDomains?: readonly string[];
    /** For pictures, fonts, media, styles and scripts. */
    readonly resourceDomains?: readonly string[];
    /** For frames. */
    readonly frameDomains?: readonly string[];
    /** For links that ChatGPT opens without a warning. */
    readonly redirectDomains?: readonly string[];
  };
  /** Asks the host to draw a border around the widget. */
  readonly prefersBorder?: boolean;
  /** An origin of the widget's own. Its format differs from host to host. */
  readonly domain?: string;
  /** Shown while the tool runs; at most 64 characters. */
  readonly invoking?: string;
  /** Shown when the tool has finished; at most 64 characters. */
  readonly invoked?: string;
  /** Asks for a tool that takes `props` and shows them in this widget. */
  readonly exposeAsTool?: boolean;
}
