export type Place = "path" | "query" | "header" | "cookie";

export const SCHEME_FIELDS = ["token", "username", "password", "clientId", "clientSecret", "tokenUrl"] as const;
export type SchemeSettings = Partial<Record<(typeof SCHEME_FIELDS)[number], string>>;

/** What the owner sets for one document. Values may hold `${VAR}`. */
export interface AuthSettings {
  readonly headers?: Readonly<Record<string, string>>;
  readonly parameters?: Readonly<Record<string, string>>;
  /** By the name of a security scheme. */
  readonly auth?: Readonly<Record<string, SchemeSettings>>;
}

/** The keys of `AuthSettings`. A document is compiled with these alone, so no secret can reach the cache. */
export type SuppliedNames = Readonly<Record<keyof AuthSettings, readonly string[]>>;

/** A value that the caller does not choose. */
export interface Fixed {
  readonly place: Place | "body";
  readonly name: string;
  readonly value: string;
  /** It is a body's field that takes no text, so the value is read as JSON. */
  readonly isJson?: boolean;
}

export interface Scheme {
  readonly name: string;
  /** "token" is any scheme that is met with a ready bearer token. */
  readonly kind: "apiKey" | "basic" | "token";
  /** Where it is sent. */
  readonly slot: Omit<Fixed, "value">;
  readonly scopes: readonly string[];
  /** Of its client credentials flow. */
  readonly tokenUrl: string | undefined;
  /** The token URL of its password flow. */
  readonly passwordUrl?: string;
  readonly codeFlow?: { readonly authorizationUrl: string; readonly tokenUrl: string };
  readonly settings: SchemeSettings;
}

export interface Security {
  /** Any one list will do, with all of its schemes. */
  readonly alternatives: readonly (readonly Scheme[])[];
  readonly fixed: readonly Fixed[];
  /** The URL of a remote document. */
  readonly remote: string | undefined;
}

export type DeclaredScheme = Omit<Scheme, "settings">;

/** A place that is filled with the owner's `parameters[key]`. */
export type Binding = Scheme["slot"] & { readonly key: string };

/** `Security` before the owner's values are put in. */
export interface DeclaredSecurity {
  readonly alternatives: readonly (readonly DeclaredScheme[])[];
  readonly bindings: readonly Binding[];
}

export interface Grant {
  readonly url: string;
  /** Of the client. A password flow may have none. */
  readonly id: string;
  readonly secret: string;
  readonly scopes: readonly string[];
  /** Makes it a password flow. */
  readonly user?: { readonly username: string; readonly password: string };
}

/** An authorization code flow, with `url` as its token URL. */
export interface CodeGrant extends Grant {
  readonly authorizationUrl: string;
}

/** A security scheme at one origin, as the credential store knows it. */
export interface Storable {
  readonly name: string;
  readonly scheme: string;
  readonly origin: string;
  readonly fields: readonly string[];
  /** Set where users can sign in to get the token. */
  readonly grant: CodeGrant | undefined;
  /** Set where a user's name and password give the token. */
  readonly passwordGrant: Grant | undefined;
  /** Set when the stored token is good, but lacks these scopes. */
  readonly lacking?: readonly string[];
}

export interface StoredValues {
  readonly env: Readonly<Record<string, string>>;
  /** The caller's own, and not one that is shared. */
  readonly own: boolean;
  readonly renewable: boolean;
  /** Those that its token was granted, if that is known. */
  readonly scopes?: readonly string[];
}
