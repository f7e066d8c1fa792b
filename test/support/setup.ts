import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, vi } from "vitest";

// This process may have run another file.
vi.unstubAllEnvs();
vi.unstubAllGlobals();
vi.useRealTimers();

// No test may touch the user's own plugin cache or stop latch.
const home = mkdtempSync(join(tmpdir(), "bowler-home-"));
process.env.BOWLER_HOME = home;
afterAll(() => rmSync(home, { recursive: true, force: true }));

fc.configureGlobal({ seed: 20261220 });
