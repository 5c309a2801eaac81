import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { folder } from "./files.js";

/** Makes git take `github.com/acme/kit` from a local repository, for this process and those that it starts. */
export function fakeGitHub() {
  const host = folder();
  const dir = join(host, "acme/kit.git");
  Object.assign(process.env, {
    GIT_ALLOW_PROTOCOL: "file",
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.file://${host}/.insteadOf`,
    GIT_CONFIG_VALUE_0: "https://github.com/",
  });
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  const git = (...args: string[]) => execFileSync("git", [...identity, ...args], { cwd: dir, encoding: "utf8" }).trim();
  mkdirSync(dir, { recursive: true });
  git("init", "--quiet");
  const commit = (files: Record<string, string>) => {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(dirname(join(dir, name)), { recursive: true });
      writeFileSync(join(dir, name), text);
    }
    git("add", ".");
    git("commit", "--quiet", "-m", "change");
    return git("rev-parse", "HEAD");
  };
  return { dir, git, commit };
}
