import * as z from "zod";
import { resolveUserPath } from "../../base/files/user-path.js";

/** A provider for a vloop target: a real one behind shared memory, or one simulated from a map. */
export interface VloopEntry {
  readonly kind: "vloop";
  readonly vloop: {
    readonly memory?: string;
    readonly offset: number;
    readonly access?: "file" | "mmap";
    readonly simulate?: string;
    readonly preset?: string;
    readonly safe_preset?: string;
    readonly version_form?: "array" | "string";
    readonly reply_timeout_ms?: number;
    readonly probe_interval_ms?: number;
  };
}

/** A vloop entry as users write it. */
export interface VloopEntryInput {
  readonly vloop: Partial<VloopEntry["vloop"]>;
}

const path = z.string().min(1).optional();

const target = z
  .strictObject({
    memory: path.describe("The file or memory device that holds the target's queues."),
    offset: z
      .int()
      .min(0)
      .multipleOf(8)
      .default(0)
      .describe("Where the queues begin in `memory`, in bytes."),
    access: z
      .enum(["file", "mmap"])
      .optional()
      .describe("How `memory` is accessed. Default: `mmap` for a device, or else `file`."),
    simulate: path.describe("A parameter map from which a target is simulated."),
    preset: path.describe("A file of values that are sent whenever the target starts."),
    safe_preset: path.describe("A file of values that make the target safe."),
    version_form: z
      .enum(["array", "string"])
      .optional()
      .describe(
        "How a command's `version` is written. Real targets accept only `array`. Default: `array`.",
      ),
    reply_timeout_ms: z
      .int()
      .min(1)
      .optional()
      .describe("How long the target may take to answer. Default: `2000`."),
    probe_interval_ms: z
      .int()
      .min(0)
      .optional()
      .describe(
        "How often an idle target is asked for a sign of life, or 0 for never. Default: `1000`.",
      ),
  })
  .refine(
    ({ memory, simulate }) => (memory === undefined) !== (simulate === undefined),
    "expected exactly one of memory and simulate",
  );

/** The keys of a vloop entry. They share a mapping with the other kinds', so all are optional. */
export const vloopKeys = {
  vloop: target.optional().describe("A control loop that is tuned through vloop."),
};

export function resolveVloopEntry(vloop: z.output<typeof target>, baseDir: string): VloopEntry {
  const resolved = { ...vloop };
  for (const key of ["memory", "simulate", "preset", "safe_preset"] as const) {
    if (vloop[key] !== undefined) resolved[key] = resolveUserPath(vloop[key], baseDir);
  }
  return { kind: "vloop", vloop: resolved };
}
