import { useState } from "react";
import { cleared } from "../check.js";
import type { ControlProps } from "../context.js";

export interface Draft {
  readonly text: string;
  /** The value with which the control opened. */
  readonly before: unknown;
  type(text: string): void;
}

/** Keeps what is typed beside the value that it stands for. Typing the first text again gives the first value back. */
export function useDraft(
  { shape, value, onChange }: ControlProps,
  write: (value: unknown) => string,
  read: (text: string, before: unknown) => unknown,
): Draft {
  const [before] = useState(value);
  const [draft, setDraft] = useState<{ text: string; value: unknown }>();
  const textOf = (one: unknown): string => (one === undefined || one === null ? "" : write(one));
  return {
    before,
    text: draft && Object.is(draft.value, value) ? draft.text : textOf(value),
    type(text) {
      const next = text === textOf(before) ? before : text === "" ? cleared(shape, before) : read(text, before);
      setDraft({ text, value: next });
      onChange(next);
    },
  };
}
