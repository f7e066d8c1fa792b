/** What a pin can do. `analogOut` is PWM. */
export type PinAbility = "digitalIn" | "digitalOut" | "analogIn" | "analogOut" | "servo";

/** One attachment point of a board. */
export interface Pin {
  /** The number that the firmware knows it by, from 0 to 255. */
  readonly number: number;
  /** What is printed on the board, such as `A0`. A robot file may give either. */
  readonly name?: string;
  readonly abilities: readonly PinAbility[];
  /** Why no resource may use it, completing "pin 0 is reserved for …". */
  readonly reservedFor?: string;
  /** True if a change of its level cannot interrupt the chip, as an encoder needs it to. */
  readonly noInterrupt?: boolean;
}

/** A board's analog-to-digital converter. */
export interface Adc {
  readonly bits: number;
  /** The voltage of a full-scale reading. */
  readonly volts: number;
}

/** Why a resource needs a timer: to time edges, which many can share, or to make its own tone. */
export type TimerUse = "pulses" | "tone";
