import { defineConfig } from "vitest/config";

const REAL = "test/real/**/*.test.ts";

// Widgets are built by server/bundler with settings of its own; this file configures the tests.
export default defineConfig(({ mode }) => ({
  test: {
    reporters: ["dot"],
    // `--mode real` runs the tests against other people's programs, which install what they need.
    include: [mode === "real" ? REAL : mode === "stored" ? "test/contract/stored/write.ts" : "test/**/*.test.ts"],
    exclude: mode === "real" ? [] : [REAL],
    setupFiles: ["test/support/isolate.ts"],
    // Tests start real processes and browsers, and are not about speed.
    testTimeout: mode === "real" ? 400_000 : 120_000,
    hookTimeout: mode === "real" ? 900_000 : 180_000,
    maxWorkers: 2,
  },
}));
