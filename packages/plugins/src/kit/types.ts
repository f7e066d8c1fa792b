import type { BuildTarget } from "../contracts/toolchain.js";

/** Options of {@link checkPlugin}. A package may also give them as `bowler.test` in its package.json. */
export interface PluginCheckOptions {
  /** The chip for a toolchain or a board-level simulator. An Arduino Uno's by default. */
  readonly target?: BuildTarget;
  /** A program that a toolchain must accept. An empty `main` in C by default. */
  readonly program?: string;
  /** Rules to skip. */
  readonly waive?: readonly string[];
  /** How long one rule may take, in milliseconds. 60000 by default. */
  readonly timeoutMs?: number;
}

/** How a plugin did on one rule. */
export interface PluginRuleResult {
  /** A stable name, such as `resource.encode`. */
  readonly rule: string;
  /** What the rule demands. */
  readonly description: string;
  readonly outcome: "pass" | "fail" | "skip";
  /** What was wrong, or why the rule was skipped. */
  readonly detail: string;
}

/** What {@link checkPlugin} found. */
export interface PluginReport {
  /** Whether no rule failed. */
  readonly passed: boolean;
  readonly results: readonly PluginRuleResult[];
}
