import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, it } from "vitest";

/** Something outside npm that a suite cannot run without. */
export interface Need {
  met: boolean;
  remedy: string;
}

/** A program on PATH, and the Debian packages that bring it. */
export function program(name: string, packages: string): Need & { path?: string } {
  const paths = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name));
  const path = paths.find(existsSync);
  return {
    met: path !== undefined,
    path,
    remedy: `needs ${name}: sudo apt-get install ${packages}`,
  };
}

/** Files and traffic recorded from the real systems, which are not ours to ship. */
export const samples: Need = {
  met: Boolean(process.env.BOWLER_SAMPLES),
  remedy: "needs recordings of the real systems: set BOWLER_SAMPLES to their folder",
};

export function samplePath(...parts: string[]) {
  return join(process.env.BOWLER_SAMPLES ?? "", ...parts);
}

/** `describe`, except that a suite with an unmet need is skipped aloud and its body never runs. */
export function describeWith(needs: Need[], name: string, body: () => void) {
  const unmet = needs.filter((need) => !need.met);
  if (unmet.length === 0) describe(name, body);
  else it.skipIf(true)(`${name} (${unmet.map((need) => need.remedy).join("; ")})`, body);
}
