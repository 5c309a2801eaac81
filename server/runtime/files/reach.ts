import { existsSync, lstatSync, mkdirSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { GptserveError, isInside } from "../../base/index.js";
import type { Call } from "../call.js";
import type { FileAccess } from "../types.js";

const MAX_LINKS = 40;
const HIDDEN = /^(?:\.|gptserve\.ya?ml$)/i;

/** The files that one call may touch. Each method gives the path to use, or refuses. */
export class Reach implements FileAccess {
  readonly workspace: string;
  readonly #trusted: boolean;
  readonly #start: string;
  readonly #toolDir: string | undefined;
  readonly #privateDirs: readonly string[];

  constructor(call: Call, toolDir = call.parent?.tool.dir ?? "") {
    const { policy } = call.services;
    mkdirSync(call.run.caller.workspace, { recursive: true, mode: 0o700 });
    this.workspace = realpathSync.native(call.run.caller.workspace);
    this.#trusted = policy.trusted;
    this.#start = policy.trusted && !call.tool.name.startsWith("sys.workspace.") ? process.cwd() : this.workspace;
    this.#toolDir = isAbsolute(toolDir) ? real(toolDir) : undefined;
    this.#privateDirs = policy.privateDirs.flatMap((dir) => real(resolve(dir)) ?? []);
  }

  /** A relative path that the workspace lacks is looked for beside the calling tool. */
  toRead(given: string): string {
    const path = resolve(this.#start, given);
    if (this.#trusted) return path;
    const beside = this.#toolDir && !existsSync(path) ? real(resolve(this.#toolDir, given)) : undefined;
    if (beside && this.#mayRead(beside) && existsSync(beside)) return ordinary(beside, given);
    const target = real(path);
    if (!target || !this.#mayRead(target)) throw refusal(given);
    return ordinary(target, given);
  }

  toWrite(given: string): string {
    const path = resolve(this.#start, given);
    if (this.#trusted) return path;
    const target = real(path);
    if (!target || !this.#mayWrite(target)) throw refusal(given);
    return ordinary(target, given);
  }

  /** A symbolic link is itself removed, so only its folder is followed. */
  toRemove(given: string): string {
    const path = resolve(this.#start, given);
    if (this.#trusted) return path;
    const folder = real(dirname(path));
    const target = folder && join(folder, basename(path));
    if (!target || target === this.workspace || !this.#mayWrite(target)) throw refusal(given);
    return target;
  }

  shows(path: string): boolean {
    if (this.#trusted) return true;
    const target = real(path);
    return target !== undefined && this.#mayRead(path) && this.#mayRead(target);
  }

  #mayWrite(path: string): boolean {
    if (!isInside(this.workspace, path)) return false;
    const within = (dir: string | undefined): dir is string =>
      dir !== undefined && isInside(this.workspace, dir) && isInside(dir, path);
    return !this.#privateDirs.some(within) && !(within(this.#toolDir) && isHidden(this.#toolDir, path));
  }

  #mayRead(path: string): boolean {
    if (isInside(this.workspace, path)) return this.#mayWrite(path);
    if (!this.#toolDir || !isInside(this.#toolDir, path) || isHidden(this.#toolDir, path)) return false;
    return !this.#privateDirs.some((dir) => isInside(dir, path));
  }
}

function isHidden(dir: string, path: string): boolean {
  return relative(dir, path)
    .split(sep)
    .some((name) => HIDDEN.test(name));
}

/** Where `path` leads, even through a link to what does not exist yet. Undefined for a loop of links. */
function real(path: string, budget = { links: MAX_LINKS }): string | undefined {
  const missing: string[] = [];
  for (let known = path; ; known = dirname(known)) {
    const found = orUndefined(() => realpathSync.native(known));
    if (found) return join(found, missing.reverse().join(sep));
    const link = orUndefined(() => readlinkSync(known));
    if (link !== undefined) {
      const folder = realpathSync.native(dirname(known));
      return budget.links-- > 0 ? real(resolve(folder, link, missing.reverse().join(sep)), budget) : undefined;
    }
    if (known === dirname(known) || missing.push(basename(known)) > 256) return undefined;
  }
}

function orUndefined<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}

/** Opening a pipe or a device could block for ever. */
function ordinary(path: string, given: string): string {
  const entry = orUndefined(() => lstatSync(path));
  if (!entry || entry.isFile() || entry.isDirectory()) return path;
  throw new GptserveError("refused", `"${given}" is neither a file nor a folder`);
}

function refusal(given: string): GptserveError {
  return new GptserveError("refused", `"${given}" is outside the workspace, or private`, {
    fix: "Use a relative path within the workspace.",
  });
}
