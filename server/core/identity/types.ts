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
