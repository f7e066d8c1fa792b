/** Why a run ended. `abandoned` is for one that was still open when its runtime did. */
export type CloseReason = "operator_stop" | "completed" | "failed" | "superseded" | "abandoned";

/** What a run is opened with. The runtime keeps these, and acts on none of them. */
export interface RunDetails {
  readonly label?: string;
  readonly params?: Readonly<Record<string, unknown>>;
  /** Which providers, devices and signals it is about. All are recorded regardless. */
  readonly scope?: {
    readonly providers: readonly string[];
    readonly devices: readonly string[];
    readonly signals: readonly string[];
  };
}

/** What became of a run's recording. The run's notes say when. */
export interface RunData {
  /** True if none of the three below is so. */
  readonly isWhole: boolean;
  /** The samples that a full or slow disk cost. */
  readonly dropped: number;
  /** What was deleted, from its beginning on, to stay within `recording.max_total_mb`. */
  readonly deletedBytes: number;
  /** How often the recording was cut off, as by a kill. Each time may have cost its last second. */
  readonly interruptions: number;
}

/** A named stretch of a machine's life, with its own recording. Times are since the Unix epoch. */
export interface Run extends Required<RunDetails> {
  readonly id: string;
  /** Its MCAP file, which the cap on the total may have deleted since. */
  readonly recording: string;
  /** Absent for a run of a release that kept no such account. */
  readonly data?: RunData;
  readonly startedAt: number;
  /** For an abandoned run, the time of its last data. */
  readonly endedAt: number | undefined;
  /** Undefined while it is open. */
  readonly closeReason: CloseReason | undefined;
  readonly sdkVersion: string;
  readonly pollIntervalMs: number;
  readonly tree:
    { readonly name: string; readonly digest: string; readonly hasIncludes: boolean } | undefined;
}

/** One line of a run's journal. */
export interface RunEvent {
  readonly runId: string;
  /** From 1. */
  readonly sequence: number;
  readonly category:
    | "run_opened"
    | "run_closed"
    | "mode_change"
    | "parameter_change"
    | "automation_fault"
    | "annotation";
  readonly type: string;
  readonly occurredAt: number;
  readonly recordedAt: number;
  readonly payload: Readonly<Record<string, unknown>>;
}

/** A machine's runs, kept in its data folder. One is open at a time. */
export interface Runs {
  readonly current: Run | undefined;
  open(details?: RunDetails): Promise<Run>;
  /** Closing a closed run changes nothing. `operator_stop` by default. */
  close(id: string, reason?: Exclude<CloseReason, "abandoned">): Promise<Run>;
  get(id: string): Promise<Run>;
  /** Newest first. */
  list(): Promise<Run[]>;
  /** Oldest first. */
  events(id: string): Promise<RunEvent[]>;
  /** Adds a note to the open run, and to every recording. */
  annotate(
    id: string,
    note: Pick<RunEvent, "type"> & Partial<Pick<RunEvent, "payload" | "occurredAt">>,
  ): Promise<RunEvent>;
}
