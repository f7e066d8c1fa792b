import type { RuntimeConfigInput } from "../../model/config/types.js";

/** What {@link Runtime.reload} takes. */
export interface ReloadOptions {
  /** A file or an object. By default, the file that the machine was started with. */
  readonly config?: string | RuntimeConfigInput;
  /** Starts the tree from its beginning, with no memory of its progress. */
  readonly restartTree?: boolean;
}

/** What a reload did. */
export interface ReloadReport {
  /** One line for each thing that changed, such as `the tree` or `provider plc was restarted`. */
  readonly changes: readonly string[];
  readonly warnings: readonly string[];
}
