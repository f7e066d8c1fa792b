import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { SkipReporter } from "./test/support/skip-reporter.js";

const besideTheCode = readdirSync(join(import.meta.dirname, "packages"), { recursive: true })
  .map((path) => `packages/${String(path).replaceAll("\\", "/")}`)
  .filter((path) => /^packages\/[^/]+\/(src|console)\/.*\.test\.ts$/.test(path));

/**
 * Unit tests are never skipped, so they do not ask needs.ts for a system package or the samples.
 * They share their modules, which saves a third of their time, so they mock none.
 */
function isUnitTest(path: string): boolean {
  if (/(fuzz|\.slow)\.test\.ts$/.test(path)) return false;
  const text = readFileSync(join(import.meta.dirname, path), "utf8");
  return !/support\/needs\.js|\bvi\.(mock|doMock)\(/.test(text);
}

const unit = besideTheCode.filter(isUnitTest);
const integration = ["test/**/*.test.ts", ...besideTheCode.filter((path) => !unit.includes(path))];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "integration", include: integration } },
      { extends: true, test: { name: "unit", include: unit, isolate: false } },
    ],
    setupFiles: ["test/support/setup.ts"],
    reporters: ["default", new SkipReporter()],
    // Tests wait for conditions, so these bound only a failure.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    maxWorkers: 4,
    // Reading these certificates slows the start of every Node process, and only npm's installs need them.
    env: { NODE_EXTRA_CA_CERTS: "", REGISTRY_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS ?? "" },
    // Siblings load from dist as Node would load them.
    server: { deps: { external: [/\/dist\//] } },
    coverage: {
      include: ["packages/*/src/**/*.ts"],
      exclude: ["**/testing/**", "**/gen/**", "**/dist/**"],
      reporter: [["text", { maxCols: 120 }], "html"],
    },
  },
});
