// Finds or installs other people's programs for `npm run test:real`.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const CACHE = fileURLToPath(new URL("../node_modules/.cache/outside", import.meta.url));

/** Runs `install` once for `name`, in a folder of its own, and returns that folder. */
export function installedOnce(name: string, install: (dir: string) => void): string {
  const dir = join(CACHE, name.replace(/[^\w.]+/g, "-"));
  if (!existsSync(join(dir, "installed"))) {
    rmSync(dir, { recursive: true, force: true });
    mkdirSync(dir, { recursive: true });
    install(dir);
    writeFileSync(join(dir, "installed"), "");
  }
  return dir;
}

export function findProgram(name: string): string | undefined {
  const dirs = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  return dirs.map((dir) => join(dir, name)).find((path) => existsSync(path));
}

/** Installs Debian's packages, if this is Debian and we are root. */
export function installFromDebian(...packages: string[]): void {
  if (process.getuid?.() !== 0 || !existsSync("/etc/debian_version")) return;
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  const apt = (...args: string[]): unknown =>
    execFileSync("apt-get", ["-qq", "-o", "DPkg::Lock::Timeout=300", ...args], { env, stdio: ["ignore", 2, 2] });
  apt("update");
  apt("install", "--no-install-recommends", ...packages);
}

/** The path of a program that Debian has in a package of the same name. */
export function debianProgram(name: string): string {
  if (!findProgram(name)) installFromDebian(name);
  const found = findProgram(name);
  if (found) return found;
  throw new Error(`This test needs ${name}. Install it, and put it on the PATH.`);
}

/** Installs conda-forge's packages once, and returns the folder of their programs. */
export function condaPrograms(...specs: string[]): string {
  const dir = installedOnce(`conda-${specs.join("-")}`, (into) => {
    if (!findProgram("micromamba")) throw new Error(`This test needs micromamba, to install ${specs.join(" and ")}.`);
    const args = ["create", "-q", "-y", "-p", join(into, "env"), "-c", "conda-forge", ...specs];
    execFileSync("micromamba", args, { stdio: ["ignore", 2, 2] });
  });
  return join(dir, "env", "bin");
}

/** Installs PyPI's packages once, in a virtual environment, and returns its Python. */
export function pythonWith(...specs: string[]): string {
  const python = (dir: string): string => join(dir, "env", "bin", "python");
  const dir = installedOnce(`pypi-${specs.join("-")}`, (into) => {
    if (!findProgram("python3")) throw new Error(`This test needs python3, to install ${specs.join(" and ")}.`);
    execFileSync("python3", ["-m", "venv", join(into, "env")], { stdio: ["ignore", 2, 2] });
    execFileSync(python(into), ["-m", "pip", "install", "-q", ...specs], { stdio: ["ignore", 2, 2] });
  });
  return python(dir);
}
