/** The default export of a `bowler-plugin-toolchain-*` package. */
export interface ToolchainPlugin {
  /**
   * Compiles a program and returns the path of its image. If it does not fit, throws an error
   * whose `code` is `PROGRAM_TOO_LARGE`, and may be asked again with fewer drivers.
   */
  compile(program: string, job: ToolchainJob): Promise<string>;
  /** Writes an image to the board on a serial port, which nothing else has open. */
  flash(image: string, port: string, job: ToolchainJob): Promise<void>;
  /** Whether a bootloader answers on the port. It must change nothing on the board. */
  probe?(port: string, job: ToolchainJob): Promise<boolean>;
}

/** What each operation of a toolchain is given. */
export interface ToolchainJob {
  readonly target: BuildTarget;
  /** A folder that the plugin keeps between runs, for its tools and builds. */
  readonly cacheDir: string;
  /** Whether it must do without the network. */
  readonly offline?: boolean;
  readonly signal?: AbortSignal;
  /** Tells the user what is going on, with a percentage if one is known. */
  progress(description: string, percent?: number): void;
}

/** The chip that a program is built for, and how to reach its bootloader. */
export interface BuildTarget {
  /** The family of chips, such as `avr`. */
  readonly platform: string;
  /** Such as `atmega328p`. */
  readonly chip: string;
  readonly clockHz: number;
  /** The room for a program, and for its static data. */
  readonly flashBytes: number;
  readonly ramBytes: number;
  readonly upload: {
    /** The bootloader's protocol, and the speeds to try in turn. */
    readonly protocol: string;
    readonly bauds: readonly number[];
    /** How long to send nothing after opening the port, if any byte would keep the bootloader running. */
    readonly quietMs?: number;
  };
}
