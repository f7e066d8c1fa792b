import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll } from "vitest";

// No test may touch the user's own plugin cache or stop latch.
const home = mkdtempSync(join(tmpdir(), "bowler-home-"));
process.env.BOWLER_HOME = home;
afterAll(() => rmSync(home, { recursive: true, force: true }));

fc.configureGlobal({ seed: 20261220 });
