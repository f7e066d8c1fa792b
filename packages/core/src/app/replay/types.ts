import type { Sample } from "../../services/recording/types.js";
import type { TreeCall } from "../../services/trees/tree-step.js";
import type { Runtime, RuntimeOptions } from "../runtime.js";

/** What {@link replayRecording} takes. The config's own providers are never started. */
export interface ReplayOptions extends Pick<
  RuntimeOptions,
  "config" | "log" | "onEvent" | "treeNodes" | "signal"
> {
  /** On a `virtual` clock, time passes only in `advance`. `real` by default. */
  readonly time?: "real" | "virtual";
}

/** A recording, served as a machine. */
export interface Replay {
  /** Its devices read as they did then, and take calls without effect. Stop it when done. */
  readonly runtime: Runtime;
  /** Milliseconds from the start of the recording. */
  readonly positionMs: number;
  /** Resolves at the end of the recording, after which its readings are stale, or at a stop. */
  readonly ended: Promise<void>;
  /** Lets `ms` pass, by default all that is left: at once on a virtual clock, else by waiting. */
  advance(ms?: number): Promise<void>;
}

/**
 * A runtime that shows another machine, from that machine's samples.
 * @hidden
 */
export interface Mirror {
  /** Its devices read as the other's do, and take calls without effect. Stop it when done. */
  readonly runtime: Runtime;
  /** Takes the next sample of the other's `data.watch()`. */
  apply(sample: Sample): Promise<void>;
  /** Say `false` while the samples are overdue: its readings are then stale. */
  setCurrent(isCurrent: boolean): void;
  /** Says that the values hold now. Unless it is said again, each turns STALE at its own limit. */
  noteHeard(): void;
  /** For when the samples have ended: its readings turn stale, and its variables go. */
  reset(): void;
}

/** The first point at which a tree differs from a recording. */
export interface ReplayDifference {
  /** The tree made another call, one more, one fewer, or ended in a fault where the run went on. */
  readonly kind: "different" | "extra" | "missing" | "fault";
  /** Milliseconds from the start of the recording, and since the Unix epoch. */
  readonly atMs: number;
  readonly time: number;
  readonly recorded: TreeCall | undefined;
  readonly replayed: TreeCall | undefined;
  /** All of that in a sentence. */
  readonly message: string;
}

/** The outcome of {@link checkReplay}. */
export interface ReplayCheck {
  /** Undefined when the tree made exactly the recorded calls. */
  readonly difference: ReplayDifference | undefined;
  /** How many ticks were replayed, and calls matched, up to there. */
  readonly ticks: number;
  readonly calls: number;
  /** What weakens the verdict, such as a recording that begins in the middle of a run. */
  readonly warnings: readonly string[];
}
