import { defineConfig } from "vitest/config";
import { SkipReporter } from "./test/support/skip-reporter.js";

export default defineConfig({
  test: {
    include: ["packages/*/{src,console}/**/*.test.ts", "test/**/*.test.ts"],
    setupFiles: ["test/support/setup.ts"],
    reporters: ["default", new SkipReporter()],
    // Tests wait for conditions, so these bound only a failure.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    maxWorkers: 2,
    // Siblings load from dist as Node would load them.
    server: { deps: { external: [/\/dist\//] } },
  },
});
