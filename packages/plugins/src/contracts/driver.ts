// The contract of a device that drives its own hardware, in place of the Bowler RPC.
import type { Duplex } from "node:stream";
import type { DriverCalibrator, DriverScanner } from "./driver-tools.js";
import type { Field, SafeValue, Setting, Values } from "./resource.js";

/** Talks to a device's hardware. The SDK adds limbs, limits, timed moves, leases and the stop. */
export interface DeviceDriver {
  /** Its own resource types, which a robot file names with `type` and no `plugin`. */
  readonly resources: Readonly<Record<string, DriverResourceType>>;
  /** The speed of its serial link, unless the connection gives one. 115200 by default. */
  readonly baud?: number;
  /**
   * Finds the hardware, at the start and after each loss. It must move nothing, drop nothing and
   * switch nothing on. The SDK makes each resource safe next.
   */
  connect(context: DriverContext): Promise<DriverSession>;
  /** Serves `bowler robot scan`. */
  readonly scanner?: DriverScanner;
  /** Serves `bowler robot calibrate`. */
  readonly calibrator?: DriverCalibrator;
}

/** One kind of sensor or actuator that a driver serves. */
export interface DriverResourceType {
  /** The lowest and highest `id`, if each resource needs one of its own, as on a bus. */
  readonly ids?: readonly [number, number];
  /** What a robot file may give under `settings`. */
  readonly settings?: Readonly<Record<string, Setting>>;
  /** Describes one resource. It is given every setting. Throw to refuse a combination of them. */
  configure(context: { readonly settings: Values; readonly id?: number }): DriverResourceModel;
}

/** What one resource of a driver takes, gives and does. */
export interface DriverResourceModel {
  /** The arguments of `set`, which make it an actuator. The main one is named `value`. */
  readonly command?: Readonly<Record<string, DriverField>>;
  /** What it measures. The main one, if any, is named `value`. */
  readonly readings?: Readonly<Record<string, DriverField>>;
  /** An actuator's safe state, unless the robot file gives another. */
  readonly safe?: SafeValue;
  /** Whether it can let go of its load. It then has the functions `hold` and `release`. */
  readonly releasable?: boolean;
  /** Whether `value` is a position, so that on a link it drives or measures the joint. */
  readonly positional?: boolean;
  /**
   * How much of `value` it covers in a second, if it travels at a set speed as a stepper does. No
   * move of its joint is faster. A command's own `speed` takes its place.
   */
  readonly speed?: number;
  /** About how much of `value` it can cover in a second, if it goes as fast as it can, as a servo does. */
  readonly freeSpeed?: number;
  /** Its further functions, which {@link DriverSession.call} carries out. */
  readonly functions?: Readonly<Record<string, DriverFunction>>;
}

/** A {@link Field} that may also hold bytes. */
export interface DriverField extends Omit<Field, "type"> {
  readonly type: Field["type"] | "bytes";
}

/** The fields of a command, a reading, or a function's arguments or results, by name. */
export type DriverValues = Readonly<Record<string, Values[string] | Uint8Array>>;

/** A function of a resource, beside `set`. */
export interface DriverFunction {
  readonly description?: string;
  readonly args?: Readonly<Record<string, DriverField>>;
  readonly results?: Readonly<Record<string, DriverField>>;
  /** Whether it changes nothing, so that it may be called in any mode and during a stop. */
  readonly readOnly?: boolean;
}

/**
 * What an actuator can be told:
 * - new values, which it follows, taking up its load first if it had let go;
 * - `hold`: stop where it is. One that has let go stays so;
 * - `engage`: take up its load where it is, if it has let go;
 * - `release`: let go.
 */
export type DriverCommand = DriverValues | "hold" | "engage" | "release";

/** One resource of the robot file, as its driver sees it. */
export interface DriverResource {
  readonly name: string;
  /** A key of {@link DeviceDriver.resources}. */
  readonly type: string;
  readonly id?: number;
  /** Every declared setting: checked, or at its default. */
  readonly settings: Values;
}

/** What {@link DeviceDriver.connect} is given. */
export interface DriverContext {
  readonly resources: readonly DriverResource[];
  /**
   * The open serial port, which no other program can have. It is flowing, so listen for `data` at
   * once. The SDK closes it, and takes its end as a loss of the hardware.
   */
  readonly port: Duplex;
  readonly baud: number;
  /** Hardware that has a watchdog should stop after this long without a word from the driver. */
  readonly watchdogMs: number;
  /** Writes to the machine's log. */
  readonly log: (level: "debug" | "info" | "warn" | "error", message: string) => void;
  /** Aborted when this connection is over, after `close`, or when the SDK gives up on `connect`. */
  readonly signal: AbortSignal;
}

/**
 * One connection to the hardware. The SDK calls one method at a time, and in each cycle calls
 * `write`, if there are commands, and then `read`. Every method must end by itself, soon, even if
 * the hardware is silent. `signal` is aborted when a stop is waiting: give up retries then.
 */
export interface DriverSession {
  /** The resources that it cannot serve, each with the reason. They are never commanded or read. */
  readonly refused?: ReadonlyMap<string, string>;
  /**
   * Carries out the commands together. If some fail, carry out every `hold` and `release` that can
   * be, and then reject. The session goes on after a rejection.
   */
  write(commands: ReadonlyMap<string, DriverCommand>, signal: AbortSignal): Promise<void>;
  /**
   * Reads each resource. One that is left out keeps its last reading, which grows old. A rejection
   * ends the session, and the SDK connects again.
   */
  read(signal: AbortSignal): Promise<ReadonlyMap<string, DriverReading>>;
  /** Carries out one of a resource's {@link DriverResourceModel.functions}. */
  call?(
    resource: string,
    name: string,
    args: DriverValues,
    signal: AbortSignal,
  ): Promise<DriverValues | undefined>;
  /** Called last, if the port is still open. It must move nothing and drop nothing. */
  close?(): Promise<void>;
}

/** What one cycle found out about one resource. */
export interface DriverReading {
  /** A field that is left out is unknown. Never give 0 for one that could not be read. */
  readonly values?: DriverValues;
  /** What is wrong with it although it answers, such as an overload. */
  readonly fault?: string;
  /**
   * Why it may no longer obey its last command: it is silent, say, or has restarted. The SDK then
   * makes the rest safe, and takes no command until all are back and the robot has been re-armed.
   */
  readonly lost?: string;
}
