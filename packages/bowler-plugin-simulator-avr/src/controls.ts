// What the board's owner can do to it and see of it. Times are the chip's own, in microseconds.

/** A change of a pin's level. */
export interface Edge {
  readonly atUs: number;
  readonly high: boolean;
}

/** What the chip has done with one pin. */
export interface PinTrace {
  readonly nowUs: number;
  readonly state: "low" | "high" | "input" | "pull-up";
  /** The latest changes that the chip drove: at least the last 1024. */
  readonly edges: readonly Edge[];
}

/** Levels to put on input pins. */
export interface Stimulus {
  /** Their times count from the start of the stimulus. */
  readonly edges: readonly (Edge & { readonly pin: number })[];
  /** Starts each time the chip drives this pin from high to low, rather than once and now. */
  readonly onFallOf?: number;
}

/** What has happened to the board since it was powered. */
export interface BoardStatus {
  readonly nowUs: number;
  /** When the last byte arrived on the serial port. */
  readonly lastHeardUs: number;
  /** How many programs were written through the bootloader. */
  readonly flashes: number;
  readonly lostFrames: number;
}

export interface Controls {
  trace(pin: number): PinTrace;
  status(): BoardStatus;
  play(stimulus: Stimulus): void;
  setVoltage(pin: number, volts: number): void;
  loseFrames(fraction: number): void;
  reset(): void;
}

export interface Request {
  readonly id: number;
  readonly name: keyof Controls;
  readonly args: unknown[];
}

export type Report =
  | { readonly port: string }
  | { readonly failure: string }
  | { readonly id: number; readonly value?: unknown; readonly error?: string };
