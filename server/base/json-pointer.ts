// JSON Pointers (RFC 6901), such as "/paths/~1pets/get".

/** The key that one step of a pointer stands for. */
export const pointerKey = (step: string): string => step.replaceAll("~1", "/").replaceAll("~0", "~");

export const pointerKeys = (pointer: string): string[] => pointer.split("/").slice(1).map(pointerKey);

export const pointerOf = (keys: readonly string[]): string =>
  keys.map((key) => `/${key.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");
