import { labelOf } from "../../base/label.js";
import type { CallResult } from "../../model/control.js";

/** A device call that a behaviour tree made. */
export interface TreeCall {
  readonly handle: string;
  readonly function: string;
  readonly args: Readonly<Record<string, unknown>>;
}

/**
 * One event in a tree's run. With the readings and parameters between them, these are enough to
 * replay it.
 */
export type TreeStep =
  /** With `restore`, the tree got a memory or a text that the steps before do not explain. */
  | { readonly step: "resume" | "halt" | "restore" }
  | { readonly step: "tick"; readonly now: number }
  | ({ readonly step: "call"; readonly id: number; readonly untilArrival?: true } & TreeCall)
  | {
      readonly step: "answer";
      readonly id: number;
      readonly now: number;
      readonly result?: CallResult;
      readonly error?: { readonly code: string; readonly message: string };
      /** The error did not count, since the device was on its way back. */
      readonly isExcused?: true;
    };

/**
 * Copies a call for a recording. A node may change its arguments afterwards, or pass things that
 * cannot be recorded.
 */
export function toTreeCall(handle: string, name: string, given: TreeCall["args"]): TreeCall {
  const args = Object.entries({ ...given })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key, recordable(value)] as const);
  return { handle, function: name, args: Object.fromEntries(args) };
}

function recordable(value: unknown): unknown {
  if (value instanceof Uint8Array) return new Uint8Array(value);
  return ["number", "bigint", "boolean"].includes(typeof value) ? value : labelOf(value);
}
