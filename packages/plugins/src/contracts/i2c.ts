import type { ResourceModel, Setting, Values } from "./resource.js";

/** A board's I2C bus. */
export interface I2cBus {
  /** The numbers of its two pins. */
  readonly data: number;
  readonly clock: number;
  /** The firmware's room for safe writes, up to 1024. Each takes its own length and 3 bytes. */
  readonly safeBytes: number;
}

/**
 * One kind of chip on an I2C bus. All of its code runs on the host, so it needs no C and no flash.
 * `State` is what `setUp` finds out for `read`, such as the chip's calibration.
 *
 * @example
 * ```ts
 * import type { I2cType } from "bowler-sdk/plugins";
 *
 * export const lm75: I2cType = {
 *   addresses: [0x48, 0x49, 0x4a, 0x4b],
 *   configure: () => ({
 *     readings: { value: { type: "number", unit: "C" } },
 *     async read(chip) {
 *       const bytes = await chip.read(0x00, 2);
 *       return { value: (bytes.getInt16(0) >> 7) / 2 };
 *     },
 *   }),
 * };
 * ```
 */
export interface I2cType<State = unknown> {
  /** The 7-bit addresses that it can be given. The first is the default. */
  readonly addresses: readonly number[];
  /** Addresses at which every such chip answers as well, so that no other chip may have them. */
  readonly alsoAnswers?: readonly number[];
  /** What a robot file may give under `settings`, for one resource. */
  readonly settings?: Readonly<Record<string, Setting>>;
  /** The same for the whole chip. Resources that share one must agree on these. */
  readonly chipSettings?: Readonly<Record<string, Setting>>;
  /**
   * Prepares the chip, at the start and whenever `isSetUp` says no. It must switch no output on, and
   * must wait until a read would give a true value. The safe writes follow it.
   */
  setUp?(chip: I2cChip, chipSettings: Values): Promise<State>;
  /**
   * Whether the chip still has what `setUp` wrote, which it has not after a loss of power. It is asked
   * after every read and command, and those count only if it says yes. `setUp` needs it.
   */
  isSetUp?(chip: I2cChip, chipSettings: Values): Promise<boolean>;
  /** Describes one resource. `settings` has both kinds. Throw to refuse a combination of them. */
  configure(context: { readonly settings: Values }): I2cModel<State>;
}

/** What one resource on an I2C chip takes and gives. */
export interface I2cModel<State = unknown> extends Pick<
  ResourceModel,
  "command" | "readings" | "safe" | "releasable" | "positional" | "freeSpeed"
> {
  /** What it takes of a chip that it can share, such as `channel 3`. By default it takes it all. */
  readonly part?: string;
  /** The pause between two reads, from 0 to 500 ms. By default it is the board's own, at most 20. */
  readonly intervalMs?: number;
  /** Measures its `readings`. A field that is left out is unknown. One chip's reads never overlap. */
  read?(chip: I2cChip, state: State): Promise<Values>;
  /**
   * The writes that carry out a command. They must follow from the values alone, since those of the
   * safe value are worked out once and kept on the board.
   */
  encode?(values: Values): I2cWrites;
  /** The writes that mean `hold`. By default there are none, and the last command stands. */
  readonly hold?: I2cWrites;
  /** The writes that mean `release`, if it is `releasable`. */
  readonly release?: I2cWrites;
}

/** The bytes of several write transactions, each of 1 to 48 bytes. */
export type I2cWrites = readonly (readonly number[])[];

/**
 * The chip, for the length of one call of `setUp`, `isSetUp` or `read`, which may take 2 s. A
 * transaction moves up to 48 bytes each way, and rejects if the chip does not acknowledge it.
 * Transactions run in the order of their calls, and those that are not awaited singly share a frame.
 */
export interface I2cChip {
  /** Writes bytes, of which the first is usually the number of a register. */
  write(bytes: readonly number[]): Promise<void>;
  /**
   * Writes the number of a register, and reads `count` bytes after a repeated start. For a wider
   * register give its bytes, and for a plain read give `[]`.
   */
  read(register: number | readonly number[], count: number): Promise<DataView>;
  /** Waits for at least this long. The bus serves others meanwhile. */
  wait(milliseconds: number): Promise<void>;
}
