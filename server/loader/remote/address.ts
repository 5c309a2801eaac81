import { GptserveError, hashOf } from "../../base/index.js";

export interface GitHubAddress {
  /** `github.com/owner/repo` */
  readonly repository: string;
  readonly path: string;
  readonly ref?: string;
}

export function isUrl(text: string): boolean {
  return /^https?:\/\//i.test(text);
}

/** Whether a source or reference is a URL or a GitHub reference rather than a path. */
export function isRemote(text: string): boolean {
  return isUrl(text) || /^github\.com\//i.test(text);
}

/** A URL as it is shown and pinned. A query may hold a token, so only its hash appears. */
export function publicForm({ origin, pathname, search }: URL): string {
  return origin + pathname + (search && `?${hashOf(search, 12)}`);
}

/** Admits only what git cannot take for an option or a refspec. */
export function parseGitHub(text: string): GitHubAddress {
  const [, owner, repo, path = "", ref] =
    /^github\.com\/(\w[\w-]*)\/([\w.-]+?)(?:\.git)?(?:\/([^@]*))?(?:@(\w[\w./+-]*))?$/i.exec(text) ?? [];
  if (!owner || !repo || /^\.+$/.test(repo) || ref?.includes("..")) {
    throw new GptserveError("invalid", `"${text}" is not a GitHub reference`, {
      fix: "Write github.com/OWNER/REPO[/PATH][@BRANCH, TAG or COMMIT].",
    });
  }
  return { repository: `github.com/${owner}/${repo}`, path, ref };
}
