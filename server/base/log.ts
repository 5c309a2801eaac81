export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
}

/** Callers' text reaches the log, so it must not be able to forge a line or drive the terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (char) =>
    char === "\n" ? "\\n" : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Writes one line a message. Lines are gathered briefly, because a write for each call would slow a busy server. */
export function createLogger(write: (text: string) => void = (text) => void process.stderr.write(text)): Logger {
  let pending = "";
  const flush = (): void => {
    process.off("exit", flush);
    write(pending);
    pending = "";
  };
  const at = (level: string) => (message: string) => {
    if (!pending) {
      setImmediate(flush);
      process.on("exit", flush);
    }
    pending += `${new Date().toISOString()} ${level} ${oneLine(message)}\n`;
  };
  return { info: at("info "), warn: at("warn "), error: at("error") };
}
