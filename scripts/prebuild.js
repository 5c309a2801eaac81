// Prebuilds the built-in widgets and the playground into assets/build/, which ships in the npm package.
import { existsSync } from "node:fs";
import { defaultCacheDir, describeProblem } from "../dist/server/base/index.js";
import { builtInWidgets, PLAYGROUND } from "../dist/server/features/widgets/bundler/built-ins.js";
import { loadPages } from "../dist/server/features/widgets/bundler/load.js";

const sources = [...builtInWidgets(), PLAYGROUND].filter(({ file }) => existsSync(file));
const { problems, broken } = await loadPages(sources, { cacheDir: defaultCacheDir(), prebuild: "all" });
for (const problem of problems) console.error(`${problem.severity}: ${describeProblem(problem)}`);
// A broken widget stops a release, but not work on the rest.
if (broken.length > 0 && process.argv.includes("--strict")) process.exitCode = 1;
