export interface Icon {
  /** A data: URI. */
  readonly src: string;
  readonly mimeType: string;
}

/** How an app presents itself to hosts and on its pages. Nothing that is stored derives from it. */
export interface AppIdentity {
  readonly name: string;
  readonly title: string;
  readonly version: string;
  readonly description?: string;
  readonly instructions?: string;
  readonly icon?: Icon;
  /** `#rrggbb`. */
  readonly brandColor?: string;
}

/** What a client is told when it connects. */
export interface Identity {
  readonly info: { name: string; version: string; title?: string; description?: string; icons?: Icon[] };
  readonly capabilities: Record<string, Record<string, boolean>>;
  readonly instructions?: string;
}

const listChanged = { listChanged: true };
const SILENT = { tools: {}, resources: {}, prompts: {} };
const NOTIFYING = { tools: listChanged, resources: { ...listChanged, subscribe: true }, prompts: listChanged };

/** Only a program's own code logs and completes, and the SDKs spend time in each request on what is declared. */
export function identityOf(app: AppIdentity, hasCode: boolean, canNotify: boolean): Identity {
  const { name, version, title, description, icon, instructions } = app;
  const plain = canNotify ? NOTIFYING : SILENT;
  return {
    // Hosts show the name where there is no title.
    info: { name, version, title: title === name ? undefined : title, description, icons: icon && [icon] },
    capabilities: hasCode ? { ...plain, logging: {}, completions: {} } : plain,
    instructions,
  };
}
