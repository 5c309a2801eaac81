import { AsyncLocalStorage } from "node:async_hooks";

type LogFields = Readonly<Record<string, string | undefined>>;

export interface Logger {
  info(message: string): void;
  warn(message: string): void;
  error(message: string): void;
  /** Adds `fields` to each line that is logged during `work`. Only a format that has fields has this. */
  readonly within?: <Result>(fields: LogFields, work: () => Result) => Result;
}

type Write = (text: string) => void;

/** Callers' text reaches the log, so it must not be able to forge a line or drive the terminal. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, (char) =>
    char === "\n" ? "\\n" : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Gathers lines briefly, because a write for each call would slow a busy server. */
function batched(write: Write = (text) => void process.stderr.write(text)): Write {
  let pending = "";
  const flush = (): void => {
    process.off("exit", flush);
    write(pending);
    pending = "";
  };
  return (line) => {
    if (!pending) {
      setImmediate(flush);
      process.on("exit", flush);
    }
    pending += line;
  };
}

/** Writes one line of text a message. */
export function createLogger(write?: Write): Logger {
  const add = batched(write);
  let [stampedAt, stamp] = [0, ""];
  const at = (level: string) => (message: string) => {
    const now = Date.now();
    // Writing a date out costs more than the rest of the line.
    if (now !== stampedAt) [stampedAt, stamp] = [now, new Date(now).toISOString()];
    add(`${stamp} ${level} ${oneLine(message)}\n`);
  };
  return { info: at("info "), warn: at("warn "), error: at("error") };
}

/** The log that `--log-format` asks for, on standard error. */
export async function openLog(format: "text" | "json"): Promise<Logger> {
  if (format === "text") return createLogger();
  const { pino } = await import("pino");
  const context = new AsyncLocalStorage<LogFields>();
  const log = pino(
    {
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      mixin: () => ({ ...context.getStore() }),
    },
    { write: batched() },
  );
  return {
    info: (message) => log.info(message),
    warn: (message) => log.warn(message),
    error: (message) => log.error(message),
    within: (fields, work) => context.run({ ...context.getStore(), ...fields }, work),
  };
}
