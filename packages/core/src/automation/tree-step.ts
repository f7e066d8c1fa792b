import type { CallResult } from "../control/types.js";

/** A call as the tree makes it. */
export interface TreeCall {
  readonly handle: string;
  readonly function: string;
  readonly args: Readonly<Record<string, unknown>>;
}

/** With the readings and parameters between them, these are all that happens to a tree. */
export type TreeStep =
  | { readonly step: "resume" | "halt" }
  | { readonly step: "tick"; readonly now: number }
  | ({ readonly step: "call"; readonly id: number } & TreeCall)
  | {
      readonly step: "answer";
      readonly id: number;
      readonly now: number;
      readonly result?: CallResult;
      readonly error?: { readonly code: string; readonly message: string };
    };
