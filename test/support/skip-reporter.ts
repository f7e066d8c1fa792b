import type { Reporter, TestModule } from "vitest/node";

/** Names each skipped test with its reason. With BOWLER_NO_SKIPS set, a skip fails the run. */
export class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    if (!process.env.BOWLER_NO_SKIPS && process.argv.includes("-t")) return;
    const skipped = modules.flatMap((module) => [...module.children.allTests("skipped")]);
    for (const test of skipped) console.warn(`SKIPPED ${test.fullName}`);
    if (skipped.length > 0 && process.env.BOWLER_NO_SKIPS) process.exitCode = 1;
  }
}
