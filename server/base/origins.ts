const ORIGIN = /^(https?|wss?):\/\/((\*\.)?[\w.-]+|\[[\da-f:]+\])(:\d+)?\/?$/i;

export const AN_ORIGIN = "an origin, such as https://api.example.com or https://*.example.com";

/** `value` as a CSP source, or undefined if it is not an origin. */
export function readOrigin(value: unknown): string | undefined {
  return typeof value === "string" && ORIGIN.test(value) ? value.replace(/\/$/, "") : undefined;
}
