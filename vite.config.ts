import { defineConfig } from "vitest/config";

// Widgets are built by server/bundler with settings of its own; this file configures the tests.
export default defineConfig({
  test: {
    reporters: ["dot"],
    include: ["test/**/*.test.ts"],
    setupFiles: ["test/support/isolate.ts"],
    // Tests start real processes and browsers, and are not about speed.
    testTimeout: 120_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
  },
});
