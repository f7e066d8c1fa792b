import { parse } from "node:path";
import * as z from "zod";
import { resolveUserPath } from "../../base/files/user-path.js";
import { plainId } from "./names.js";
import type { Report } from "./rule.js";
import { int } from "./scalars.js";

/** One entry of `scripts`. */
export interface ScriptConfig {
  /** What it is started and ended by. By default, its file's name without the extension. */
  readonly name: string;
  /** A path, or `git+URL#REVISION:PATH`. */
  readonly file: string;
  /** With `in_auto`, it starts at each entry into AUTO, and is ended when the machine leaves it. */
  readonly start: "with_machine" | "in_auto" | "on_request";
  readonly args: readonly string[];
  readonly env: Readonly<Record<string, string>>;
  /** The id of the provider that is its `robot`. */
  readonly robot?: string;
  readonly memory_mb?: number;
  readonly stall_ms?: number;
}

/** One entry of `scripts` as users write it. */
export type ScriptConfigInput = Partial<ScriptConfig> & Pick<ScriptConfig, "file">;

// It is strict, since with a misspelt `start` a script would run unasked.
export const scriptSchema = z.strictObject({
  file: z.string().min(1).describe("The script, as a path or as `git+URL#REVISION:PATH`."),
  name: plainId
    .optional()
    .describe(
      "The name by which you start and end it. Default: the file's name without its extension.",
    ),
  start: z
    .enum(["with_machine", "in_auto", "on_request"])
    .default("with_machine")
    .describe("Whether it starts with the machine, at each entry into AUTO, or only on request."),
  args: z.array(z.string()).default([]).describe("The script's `args`."),
  env: z.record(z.string(), z.string()).default({}).describe("The script's `env`."),
  robot: z
    .string()
    .min(1)
    .optional()
    .describe(
      "The id of the provider that is the script's `robot`, on a machine that has several robots.",
    ),
  memory_mb: int(16).optional().describe("The limit on its heap, in MB. Default: `256`."),
  stall_ms: int(100)
    .optional()
    .describe("How long it may compute without an `await` that yields. Default: `750`."),
});

type Entry = z.output<typeof scriptSchema>;

export function isFromGit(file: string): boolean {
  return file.startsWith("git+");
}

function nameOf({ name, file }: Entry): string {
  return name ?? parse(file.replace(/^.*[:\\]/, "")).name;
}

export function checkScripts(scripts: readonly Entry[], hasModes: boolean, report: Report): void {
  const names = scripts.map(nameOf);
  for (const [index, { start }] of scripts.entries()) {
    const name = names[index] ?? "";
    if (names.indexOf(name) < index)
      report(["scripts", index], `an earlier script is named "${name}" too; give one a name`);
    if (start === "in_auto" && !hasModes)
      report(["scripts", index, "start"], "there is no AUTO unless automation is enabled");
  }
}

export function resolveScript(entry: Entry, baseDir: string): ScriptConfig {
  const file = isFromGit(entry.file) ? entry.file : resolveUserPath(entry.file, baseDir);
  return { ...entry, name: nameOf(entry), file };
}
