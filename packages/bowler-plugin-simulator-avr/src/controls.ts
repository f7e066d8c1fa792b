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

/** A chip on the I2C bus that is a table of registers. A write's first byte chooses among them. */
export interface I2cRegisters {
  /** Its bytes from each of these registers on. All others are 0. */
  readonly registers?: Readonly<Record<number, readonly number[]>>;
  /** The bytes of one register, 1 by default. Reads and writes run on into the next. */
  readonly registerBytes?: number;
  /** For how long it holds the clock low after it is addressed. */
  readonly stretchUs?: number;
}

/** All that passed on the I2C bus from a start to its stop. */
export interface I2cTransaction {
  readonly atUs: number;
  readonly address: number;
  /** Whether a chip acknowledged the address. */
  readonly isAnswered: boolean;
  readonly written: readonly number[];
  readonly read: readonly number[];
}

export interface Controls {
  trace(pin: number): PinTrace;
  status(): BoardStatus;
  play(stimulus: Stimulus): void;
  setVoltage(pin: number, volts: number): void;
  plugI2cChip(address: number, chip: I2cRegisters): void;
  unplugI2cChip(address: number): void;
  traceI2c(): readonly I2cTransaction[];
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
