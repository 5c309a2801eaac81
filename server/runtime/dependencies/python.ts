import { readdirSync, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { isAbsolute, join, resolve } from "node:path";
import { manifestOf } from "./manifest.js";
import { copyFolder } from "./place.js";
import type { ProcessTool, Recipe, Run } from "./recipe.js";

// Fails unless the interpreter already has every requirement. What it cannot judge counts as missing.
const CHECK = `
import sys
from importlib.metadata import version
from pip._vendor.packaging.requirements import Requirement
for wanted in map(Requirement, sys.argv[1:]):
    if not wanted.marker or wanted.marker.evaluate():
        if wanted.url or not wanted.specifier.contains(version(wanted.name), True):
            sys.exit(1)
`;

export async function pythonRecipe(tool: ProcessTool, named: string, run: Run): Promise<Recipe | undefined> {
  const manifest = await manifestOf(tool, "requirements.txt");
  const lines = manifest?.text.split("\n").flatMap((line) => line.replace(/(?:^|\s)#.*/, "").trim() || []) ?? [];
  if (!manifest || lines.length === 0) return undefined;
  const isUsable = (): Promise<boolean> =>
    run([named, "-B", "-c", CHECK, ...lines], tool.dir).then(
      () => true,
      () => false,
    );
  if (manifest.isLocalFile && (await isUsable())) return undefined;
  // Many systems have no "python", but every venv does.
  const python = named === "python" ? "python3" : named;
  const copies = tool.remoteRoot !== undefined;
  return {
    inputs: [lines, python],
    copies,
    async install(dir) {
      const list = join(dir, ".gptserve-requirements.txt");
      const moved = copies
        ? lines
        : await Promise.all(lines.map((line, index) => movable(line, tool.dir, join(dir, `local-${index}`))));
      await writeFile(list, moved.join("\n"));
      await run([python, "-m", "venv", join(dir, ".venv")], dir);
      const pip = [join(dir, ".venv/bin/python"), "-m", "pip", "--no-input", "--disable-pip-version-check"];
      await run([...pip, "install", "-r", list], copies ? dir : tool.dir);
    },
    setup(dir) {
      const venv = join(dir, ".venv");
      const packages = join(venv, "lib", readdirSync(join(venv, "lib"))[0] ?? "", "site-packages");
      // An interpreter that is named by its path does not come from the venv.
      const paths = { PATH: join(venv, "bin"), ...(isAbsolute(named) && { PYTHONPATH: packages }) };
      return { variables: { VIRTUAL_ENV: venv }, paths };
    },
  };
}

/** A requirement that works away from `home`. pip builds a folder in place, so it gets a copy at `spare`. */
async function movable(line: string, home: string, spare: string): Promise<string> {
  const [, option, file = ""] = /^(-[rc]|--requirement|--constraint)[\s=]*([^:]+)$/.exec(line) ?? [];
  if (option) return `${option} ${JSON.stringify(resolve(home, file))}`;
  const [, path, extras = ""] = /^(?:-e\s+|--editable\s+)?([./][^[]*)(\[.*\])?$/.exec(line) ?? [];
  if (!path || !statSync(resolve(home, path), { throwIfNoEntry: false })?.isDirectory()) return line;
  await copyFolder(resolve(home, path), spare);
  return spare + extras;
}
