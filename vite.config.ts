import { defineConfig } from "vitest/config";

const REAL = "test/real/**/*.test.ts";

/** Files that work in the test's own process, with no browser and no PostgreSQL. Together they take under a minute. */
const FAST = [
  "api/{api,in-process}",
  "base/*",
  "contract/{compare,types}",
  "features/widgets/resources",
  "language/*",
  "loader/load",
  "model/{client,trim}",
  "openapi/{bodies,documents,library,parameters,schemas,style-examples}",
  "runtime/builtins-run",
  "runtime/credentials/{resolve,vault}",
].map((name) => `test/${name}.test.ts`);

/** What each `--mode` runs. The real tests run other people's programs, and install what they need. */
const INCLUDED: Record<string, string[]> = { fast: FAST, real: [REAL], stored: ["test/contract/stored/write.ts"] };

// Widgets are built with settings of their own; this file configures the tests.
export default defineConfig(({ mode }) => ({
  test: {
    reporters: ["dot"],
    include: INCLUDED[mode] ?? ["test/**/*.test.ts"],
    exclude: mode === "real" ? [] : [REAL],
    globalSetup: ["test/support/global-setup.ts"],
    setupFiles: ["test/support/isolate.ts"],
    // Tests start real processes and browsers, and are not about speed.
    testTimeout: mode === "real" ? 400_000 : 120_000,
    hookTimeout: mode === "real" ? 900_000 : 180_000,
    maxWorkers: 2,
  },
}));
