import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { hashOf, isObject, PACKAGE_ROOT } from "../../../base/index.js";
import { fingerprint } from "./fingerprint.js";
import type { Build, WidgetSource } from "./types.js";

const FORMAT = "v1";
/** An entry is JSON with the page last, on a line of its own, so that a start need not parse the page. */
const BEFORE_HTML = ',\n"html":';

/** All of a build but its page. */
export type About = Omit<Build, "html">;

/** Keeps the last build of each widget. Make one for each load: it reads an input that widgets share only once. */
export abstract class BuildStore {
  readonly #fingerprints = new Map<string, string>();

  /** The stored build, if none of its inputs has changed. A damaged entry is a miss. */
  read(source: WidgetSource): Build | undefined {
    try {
      const entry = readFileSync(this.pathOf(source));
      const end = entry.indexOf(BEFORE_HTML);
      const { length, ...stored } = JSON.parse(`${entry.toString("utf8", 0, end)}}`);
      const quoted = entry.subarray(end + BEFORE_HTML.length, -1);
      const about = this.unpack(stored, source);
      if (!about || quoted.length !== length || typeof about.hash !== "string" || !isObject(about.metadata))
        return undefined;
      if (Object.entries(about.inputs).some(([path, hash]) => this.#fingerprint(path) !== hash)) return undefined;
      let html: string | undefined;
      return {
        ...about,
        get html(): string {
          html ??= String(JSON.parse(quoted.toString()));
          return html;
        },
      };
    } catch {
      return undefined;
    }
  }

  write(source: WidgetSource, { html, ...about }: Build): void {
    const path = this.pathOf(source);
    const draft = `${path}.${process.pid}.tmp`;
    mkdirSync(dirname(path), { recursive: true });
    const quoted = JSON.stringify(html);
    const head = JSON.stringify({ ...this.pack(about, source), length: Buffer.byteLength(quoted) });
    writeFileSync(draft, `${head.slice(0, -1)}${BEFORE_HTML}${quoted}}`);
    renameSync(draft, path);
  }

  abstract pathOf(source: WidgetSource): string;

  protected pack(about: About, _source: WidgetSource): About {
    return about;
  }

  protected unpack(stored: About, _source: WidgetSource): About | undefined {
    return stored;
  }

  #fingerprint(path: string): string {
    const hash = this.#fingerprints.get(path) ?? fingerprint(path);
    this.#fingerprints.set(path, hash);
    return hash;
  }
}

export class BuildCache extends BuildStore {
  readonly #dir: string;

  constructor(cacheDir: string) {
    super();
    this.#dir = join(cacheDir, "widgets", FORMAT);
  }

  // Two installations may share a cache, and each builds with its own kit and React.
  pathOf(source: WidgetSource): string {
    return join(this.#dir, `${hashOf(`${PACKAGE_ROOT}\0${source.file}`, 32)}.json`);
  }
}
