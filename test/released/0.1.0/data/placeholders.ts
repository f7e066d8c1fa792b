import { createHash } from "node:crypto";
import { join } from "node:path";

const digest = (text: string): string => createHash("sha256").update(text).digest("hex");

/** What this release derives from the place of a project, and how. */
export function placeholdersFor(project: string): Record<string, string> {
  return {
    PROJECT: project,
    CONFIG_DIGEST: digest(join(project, "bowler.yaml")).slice(0, 12),
    REGION_DIGEST: digest(`${join(project, "converter.mem")}@0`).slice(0, 16),
  };
}
