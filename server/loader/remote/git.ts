import { execFile } from "node:child_process";
import { mkdir, mkdtemp, readdir, realpath, rename, rm } from "node:fs/promises";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { codeOf, GptserveError, hashOf, isInside, type Limits, messageOf, overLimit } from "../../base/index.js";
import { entryKind } from "../files.js";

export interface Checkout {
  readonly commit: string;
  readonly root: string;
}

/** The files of `repository` at `ref`, kept in `store`. A commit that is already there needs no git. */
export async function checkOut(repository: string, ref: string, store: string, limits: Limits): Promise<Checkout> {
  await mkdir(store, { recursive: true });
  const real = await realpath(store);
  const placeOf = (commit: string): string => join(real, `${hashOf(repository, 12)}-${commit}`);
  // The folder carries the repository's name, which an unnamed tool takes.
  const at = (commit: string): Checkout => ({ commit, root: join(placeOf(commit), basename(repository)) });
  if (await entryKind(at(ref).root)) return at(ref);
  const draft = await mkdtemp(join(real, "draft-"));
  try {
    const root = join(draft, basename(repository));
    await mkdir(root);
    const commit = await fetchInto(root, `https://${repository}.git`, ref, limits).catch((error: unknown) => {
      throw gitFailure(`${repository}@${ref}`, error, limits);
    });
    await rm(join(root, ".git"), { recursive: true });
    await removeLinksOut(root, root);
    await rename(draft, placeOf(commit)).catch(async (error: unknown) => {
      if (!(await entryKind(at(commit).root))) throw error;
    });
    return at(commit);
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

async function fetchInto(cwd: string, url: string, ref: string, limits: Limits): Promise<string> {
  // Inside a git hook, these variables would point git at the user's own repository.
  const { GIT_DIR, GIT_WORK_TREE, GIT_INDEX_FILE, GIT_OBJECT_DIRECTORY, GIT_COMMON_DIR, ...inherited } = process.env;
  const silent = { GIT_TERMINAL_PROMPT: "0", GIT_ASKPASS: "", GCM_INTERACTIVE: "never" };
  const env = { GIT_SSH_COMMAND: "ssh -o BatchMode=yes", ...inherited, ...silent };
  const signal = AbortSignal.timeout(limits.fetchTimeout * 1000);
  const git = async (...args: string[]): Promise<string> => {
    const settings = ["-c", "core.hooksPath=/dev/null", "-c", "core.autocrlf=false", "-c", "maintenance.auto=false"];
    return (await promisify(execFile)("git", [...settings, ...args], { cwd, env, signal })).stdout.trim();
  };
  await git("init", "--quiet");
  let revision = "FETCH_HEAD";
  await git("fetch", "--quiet", "--depth=1", "--", url, ref).catch(async (error: unknown) => {
    if (!/^[0-9a-f]{4,64}$/i.test(ref)) throw error;
    // A server cannot be asked for a shortened commit.
    await git("fetch", "--quiet", "--tags", "--", url, "+refs/heads/*:refs/remotes/origin/*");
    revision = ref;
  });
  const commit = await git("rev-parse", "--verify", `${revision}^{commit}`);
  await git("checkout", "--quiet", "--detach", commit);
  return commit;
}

function gitFailure(what: string, error: unknown, limits: Limits): GptserveError {
  if (codeOf(error) === "ABORT_ERR") return overLimit(`fetching ${what}`, "fetchTimeout", limits);
  if (codeOf(error) === "ENOENT")
    return new GptserveError("unavailable", `${what} needs the program git, which was not found`, {
      fix: "Install it.",
    });
  const [said] = ((error as { stderr?: string }).stderr || messageOf(error)).trim().split("\n");
  return new GptserveError("unavailable", `git could not fetch ${what}: ${said}`, {
    fix: "Check the name and the network. A private repository needs a git credential helper.",
  });
}

/** With these gone, a path that looks inside the checkout is inside it. */
async function removeLinksOut(root: string, dir: string): Promise<void> {
  for (const entry of await readdir(dir, { withFileTypes: true })) {
    const path = join(dir, entry.name);
    if (entry.isDirectory()) await removeLinksOut(root, path);
    else if (entry.isSymbolicLink() && !isInside(root, await realpath(path).catch(() => "/"))) await rm(path);
  }
}
