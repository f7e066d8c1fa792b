import type { DeviceDriver } from "./driver.js";
import type { I2cBus } from "./i2c.js";
import type { Adc, Pin, PinAbility, TimerUse } from "./pins.js";
import type { BuildTarget } from "./toolchain.js";

/** The default export of a `bowler-plugin-device-*` package. */
export interface DevicePlugin {
  /** The boards that it knows, by the `type` that a robot file gives. */
  readonly types: Readonly<Record<string, DeviceType>>;
}

/** One model of board. */
export interface DeviceType {
  /** A name for people, such as `Arduino Uno`. */
  readonly label: string;
  /** Its attachment points. A device with a `driver` has none. */
  readonly pins: readonly Pin[];
  readonly adc?: Adc;
  /** Absent if it has no I2C bus, or its firmware cannot serve one. */
  readonly i2c?: I2cBus;
  /**
   * The board's own rules for a whole combination, such as shared timers. The rules that follow
   * from `pins` (abilities, clashes, reserved pins) and the frame size are applied beside it.
   */
  judge?(resources: readonly WiredResource[]): readonly WiringProblem[];
  /** Absent for a board that must already run Bowler firmware. */
  readonly firmware?: FirmwareGenerator;
  /** Present if the plugin talks to the hardware itself, in place of the Bowler RPC. */
  readonly driver?: DeviceDriver;
}

/** A resource and its pins, as a board's `judge` is given it. */
export interface WiredResource {
  readonly name: string;
  /** The id of its type in the RPC. */
  readonly typeId: number;
  readonly pins: readonly {
    readonly number: number;
    readonly needs: readonly PinAbility[];
    readonly needsInterrupt?: boolean;
  }[];
  readonly timer?: TimerUse;
  readonly sendLength: number;
  readonly receiveLength: number;
  /** Resources with the same frame, such as the servos of one limb, are commanded together. */
  readonly frame?: string;
}

/** One reason why a combination of resources cannot work. */
export interface WiringProblem {
  /** The names of the resources concerned: both parties to a clash. */
  readonly resources: readonly string[];
  readonly message: string;
}

/** Writes the program that a board runs. */
export interface FirmwareGenerator {
  /** What the toolchain builds for. */
  readonly target: BuildTarget;
  /** The version that its programs report. A board that reports a lower one is flashed. */
  readonly version?: number;
  /** The driver of the I2C bus, as source text or the URL of a file. It is in every program. */
  readonly i2cDriver?: string | URL;
  /**
   * Is given the source of a resource type's drivers by their keys, and answers the key of the one
   * to build, if any suits. By default it is the target's `platform`.
   */
  chooseDriver?(sources: Readonly<Record<string, string>>): string | undefined;
  /** Returns the whole program as text. */
  generate(request: FirmwareRequest): string | Promise<string>;
}

/** What a generated program must hold. */
export interface FirmwareRequest {
  readonly drivers: readonly FirmwareDriver[];
  /** The speed of the serial link. */
  readonly baud: number;
}

/** The firmware's half of a resource type. */
export interface FirmwareDriver {
  readonly name: string;
  /** The same for the drivers of one plugin, which may share names. Those of two must not. */
  readonly plugin?: string;
  /** Its type's id, or a free one if another driver has that. */
  readonly id: number;
  readonly sendLength: number;
  readonly receiveLength: number;
  /** 16 bits that change with the source. The firmware reports them with its capabilities. */
  readonly fingerprint: number;
  readonly source: string;
}
