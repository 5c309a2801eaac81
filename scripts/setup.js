// Makes a fresh clone ready to run. It is plain JavaScript because it runs before any compiler is installed.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const changed = (path) => statSync(`${cwd}/${path}`, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { cwd, stdio: ["ignore", 2, 2] });

if (changed("node_modules/.package-lock.json") < changed("package-lock.json") - 5000) {
  run("npm install --include=dev --ignore-scripts --no-audit --no-fund --no-save");
}
run("npm run --silent build");
