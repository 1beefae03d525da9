import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/harness/build.ts",
    setupFiles: "test/harness/isolate.ts",
    testTimeout: 180_000,
    hookTimeout: 60_000,
    maxWorkers: "100%",
    allowOnly: false,
    expect: { requireAssertions: true },
  },
});
