import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { defineConfig } from "vitest/config";
import { SkipReporter } from "./test/support/skip-reporter.js";

const tests = ["packages", "test"]
  .flatMap((folder) =>
    readdirSync(join(import.meta.dirname, folder), { recursive: true }).map(
      (path) => `${folder}/${String(path).replaceAll("\\", "/")}`,
    ),
  )
  .filter((path) => /^(test|packages\/[^/]+\/(src|console))\/.*\.test\.ts$/.test(path));

const matches = (path: string, pattern: RegExp): boolean =>
  pattern.test(readFileSync(join(import.meta.dirname, path), "utf8"));

/** Unit tests are never skipped, so they do not ask needs.ts for a system package or the samples. */
function isUnitTest(path: string): boolean {
  return !/(fuzz|\.slow)\.test\.ts$/.test(path) && !matches(path, /support\/needs\.js/);
}

/** Their compilers and recordings leave a large heap, whose collection would stall later tests. */
const HEAVY = /^test\/(docs|hardening|packaging|recording|released|types)\//;

// A worker runs one file after another and loads each module once. These get a process each.
const alone = tests.filter((path) => HEAVY.test(path) || matches(path, /\bvi\.(mock|doMock)\(/));
// Playwright is large too, so its tests have workers to themselves.
const browser = tests.filter((path) => path.startsWith("test/console/"));
const sharing = tests.filter((path) => !alone.includes(path) && !browser.includes(path));
const unit = sharing.filter((path) => path.startsWith("packages/") && isUnitTest(path));
const integration = sharing.filter((path) => !unit.includes(path));

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "alone", include: alone } },
      { extends: true, test: { name: "browser", include: browser, isolate: false } },
      { extends: true, test: { name: "integration", include: integration, isolate: false } },
      { extends: true, test: { name: "unit", include: unit, isolate: false } },
    ],
    setupFiles: ["test/support/setup.ts"],
    reporters: ["default", new SkipReporter()],
    // Tests wait for conditions, so these bound only a failure.
    testTimeout: 60_000,
    hookTimeout: 60_000,
    expect: { poll: { timeout: 20_000, interval: 10 } },
    // Tests wait about as long as they compute, so it takes four to keep two cores busy.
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
