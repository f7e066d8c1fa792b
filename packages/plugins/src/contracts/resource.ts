import type { Adc, PinAbility, TimerUse } from "./pins.js";

/** One kind of sensor or actuator. */
export interface ResourceType {
  /** Its id in the RPC, from 12 to 254. If another plugin chose the same, one is given another. */
  readonly id: number;
  /** The bytes that it takes and gives in each exchange, from 0 to 61. */
  readonly sendLength: number;
  readonly receiveLength: number;
  /** The numbers of pins that it can be wired to. */
  readonly pinCounts: readonly number[];
  /** What each of `count` pins must be able to do. */
  pinNeeds(count: number): readonly (readonly PinAbility[])[];
  /** The places, among `count` pins, of those whose changes must interrupt the chip. */
  interruptPins?(count: number): readonly number[];
  readonly timer?: TimerUse;
  /** What a robot file may give under `settings`. */
  readonly settings?: Readonly<Record<string, Setting>>;
  /** Describes one resource of this type. Throw to refuse a combination of settings. */
  configure(context: ResourceContext): ResourceModel;
  /**
   * Its drivers, each as source text or the URL of a file. The key `portable` is for one that uses
   * the hardware layer alone. Any other key is a platform, such as `avr`, or a chip.
   */
  readonly firmware?: Readonly<Record<string, string | URL>>;
  /**
   * A later form of its bytes, with other lengths, which is flashed wherever it has a driver. A
   * board that has only the first form goes on working. The model must have `extendedCodec`.
   */
  readonly extended?: Pick<ResourceType, "sendLength" | "receiveLength" | "firmware">;
}

/** One setting of a resource type. Its type is that of its default. */
export interface Setting {
  readonly default: number | boolean | string;
  readonly description?: string;
  readonly min?: number;
  readonly max?: number;
  readonly integer?: boolean;
}

/** What is known of one resource when its type configures it. */
export interface ResourceContext {
  /** Every declared setting: checked, or at its default. */
  readonly settings: Values;
  /** Empty if the robot has no device. */
  readonly pins: readonly number[];
  readonly adc?: Adc;
}

/** What one resource takes and gives. */
export interface ResourceModel {
  /** The arguments of `set`, which make it an actuator. The main one is named `value`. */
  readonly command?: Readonly<Record<string, Field>>;
  /** What it measures. The main one, if any, is named `value`. */
  readonly readings?: Readonly<Record<string, Field>>;
  /** An actuator's safe state, unless the robot file gives another. */
  readonly safe?: SafeValue;
  /** Whether it can let go of its load, so that `release` is a safe state. */
  readonly releasable?: boolean;
  /** Whether `value` is a position, so that on a link it drives or measures the joint. */
  readonly positional?: boolean;
  /** Whether `hold` cuts a command short, so that its value is unknown afterwards. */
  readonly interruptible?: boolean;
  /**
   * How much of `value` it covers in a second, if it travels at a set speed as a stepper does. No
   * move of its joint is faster. A command's own `speed` takes its place.
   */
  readonly speed?: number;
  /** By how much it changes that speed in a second, if it ramps by itself. */
  readonly acceleration?: number;
  /** About how much of `value` it can cover in a second, if it goes as fast as it can, as a servo does. */
  readonly freeSpeed?: number;
  /**
   * The `value` that it has when a session begins, if it counts its way from there as a stepper
   * does. Its readings `position` and `moving`, if it has them, then say how far it has got.
   */
  readonly countsFrom?: number;
  /**
   * Its `value` at its home switch, if it has one. Its device then has the function `home`, which
   * reaches the codec as that value with `home: true`.
   */
  readonly homePosition?: number;
  /** Called for each session with a board, so the codec may keep state. */
  codec(dialect: Dialect): Codec;
  /** Takes the place of `codec` on a board that has the type's `extended` form. */
  extendedCodec?(): Codec;
}

/** One value of a command or a reading. */
export interface Field {
  readonly type: "number" | "boolean" | "string";
  readonly unit?: string;
  readonly description?: string;
  readonly min?: number;
  readonly max?: number;
  /** Whether a command may leave it out. */
  readonly optional?: boolean;
}

/** The fields of a command, a reading or a resource's settings, by name. */
export type Values = Readonly<Record<string, number | boolean | string | undefined>>;

/** `hold` stays where it is, `release` lets go, and anything else is a command's `value`. */
export type SafeValue = "hold" | "release" | number | boolean;

/** What an actuator can be told: new values, to `hold` where it is, or to `release` its load. */
export type Command = Values | "hold" | "release";

/** `legacy` is Bowler firmware that has no capabilities query, and some defects to allow for. */
export type Dialect = "current" | "legacy";

/** Turns one resource's values into bytes and back. */
export interface Codec {
  /** How discovery describes its wiring. By default, as a Pin or a PinGroup. */
  readonly attachment?: { readonly type: number; readonly data: Uint8Array };
  /** Gives `sendLength` bytes. They may reach the board twice, which must do no harm. */
  encode?(values: Values): Uint8Array;
  /** Takes `receiveLength` bytes. A field that is left out is unknown. */
  decode?(bytes: Uint8Array): Values;
  /** What the bytes that were last decoded say about the readings themselves. */
  condition?(): {
    /** Why they cannot be trusted. They are `FAULT` meanwhile. */
    readonly fault?: string;
    /** Changes whenever a position loses its zero. It is then `FAULT` until it is re-armed. */
    readonly origin?: number;
  };
  /** The bytes that mean `hold`. By default, the last command stands. */
  readonly hold?: Uint8Array;
  /** The bytes that mean `release`, if this firmware has any. */
  readonly release?: Uint8Array;
  /** Every exchange writes. This gives the bytes of one that only reads: by default, the last. */
  poll?(): Uint8Array;
  /** Drops whatever it has yet to send, because the resource is being made safe. */
  halt?(): void;
  /** A limit of this firmware that the user should be warned of. */
  readonly caveat?: string;
}
