import { GptserveError, messageOf, shorten } from "../../../base/index.js";

export function damaged(file: string, cause: unknown): GptserveError {
  return new GptserveError("invalid", `the file is damaged (${shorten(messageOf(cause), 200)})`, {
    at: { file },
    fix: "Save or download it again.",
  });
}

export function encrypted(file: string): GptserveError {
  return new GptserveError("invalid", "the file is encrypted", {
    at: { file },
    fix: "Save a copy without a password.",
  });
}

export function empty(file: string): GptserveError {
  return new GptserveError("invalid", "the file is empty: it holds no text", { at: { file } });
}

export function unsupported(file: string, kind: string): GptserveError {
  return new GptserveError("refused", `${kind} is not a supported format`, {
    at: { file },
    fix: "If it holds text, save it as PDF, DOCX, CSV or plain text.",
  });
}
