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
    memory: path.describe("The file or device that holds the queues."),
    offset: z.int().min(0).multipleOf(8).default(0).describe("Where the queues begin, in bytes."),
    access: z.enum(["file", "mmap"]).optional().describe("By default mmap for a device."),
    simulate: path.describe("A parameter map to simulate a target from."),
    preset: path.describe("Values to send whenever the target starts."),
    safe_preset: path.describe("Values that make the target safe."),
    version_form: z.enum(["array", "string"]).optional().describe("Real targets need array."),
    reply_timeout_ms: z.int().min(1).optional().describe("How long the target may take to answer."),
    probe_interval_ms: z.int().min(0).optional().describe("Between checks for life; 0 for none."),
  })
  .refine(
    ({ memory, simulate }) => (memory === undefined) !== (simulate === undefined),
    "expected exactly one of memory and simulate",
  );

/** The keys of a vloop entry. They share a mapping with the other kinds', so all are optional. */
export const vloopKeys = { vloop: target.optional().describe("A vloop target.") };

export function resolveVloopEntry(vloop: z.output<typeof target>, baseDir: string): VloopEntry {
  const resolved = { ...vloop };
  for (const key of ["memory", "simulate", "preset", "safe_preset"] as const) {
    if (vloop[key] !== undefined) resolved[key] = resolveUserPath(vloop[key], baseDir);
  }
  return { kind: "vloop", vloop: resolved };
}
