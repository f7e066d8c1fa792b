/** An executable that speaks ADPP on its stdin and stdout. */
export interface ProviderCommand {
  readonly command: string;
  readonly args?: readonly string[];
  readonly cwd?: string;
}

/** Options of {@link checkProvider}. */
export interface ConformanceOptions {
  /** The level to hold it to. By default, the one that it advertises. */
  readonly level?: 1 | 2;
  /**
   * Allows calls to functions of any category but `READ`, with valid and with invalid arguments.
   * Real outputs will move.
   */
  readonly actuate?: boolean;
  /** The only devices whose functions may be called. All by default. */
  readonly devices?: readonly string[];
  /** Rules to skip. */
  readonly waive?: readonly string[];
  /** Milliseconds that an answer, an exit or a change of output may take. 5000 by default. */
  readonly timeoutMs?: number;
  /** Ends the check after the rule in hand, with the devices made safe. */
  readonly signal?: AbortSignal;
}

/** How a provider did on one rule. */
export interface RuleResult {
  /** A stable name, such as `call.bounds`. */
  readonly rule: string;
  readonly level: 1 | 2;
  /** What the rule demands. */
  readonly description: string;
  readonly outcome: "pass" | "fail" | "skip";
  /** What was seen, or why the rule was skipped. */
  readonly detail: string;
}

/** What {@link checkProvider} found. */
export interface ConformanceReport {
  /** Its name and version, or empty if it never said. */
  readonly provider: string;
  readonly level: 1 | 2;
  /** Whether no rule failed. A skipped rule has proved nothing. */
  readonly passed: boolean;
  readonly results: readonly RuleResult[];
}
