import type { BuildTarget, I2cBus } from "@bowler-sdk/plugins";

/** What the rules for pins and timers need to know of a chip. Pins have their Arduino numbers. */
export interface Chip {
  readonly name: string;
  readonly flashBytes: number;
  /** The RAM for static data. The rest is the stack's. */
  readonly ramBytes: number;
  readonly upload: Omit<BuildTarget["upload"], "bauds">;
  readonly firstAnalogPin: number;
  /** The pins from here on lead to the converter alone. */
  readonly digitalPins: number;
  /** The pins of each timer. Timer 0 also keeps the time, which its PWM does not disturb. */
  readonly pwmPins: readonly (readonly number[])[];
  /** The timer that times servos and a serial connection. */
  readonly pulseTimer: number;
  readonly maxServos: number;
  /** As its header gives them. */
  readonly i2c: I2cBus;
  /** Absent if every pin can interrupt. */
  readonly interruptPins?: readonly number[];
}

export const ATMEGA328P: Chip = {
  name: "atmega328p",
  flashBytes: 32_768,
  ramBytes: 1748,
  upload: { protocol: "arduino" },
  firstAnalogPin: 14,
  digitalPins: 20,
  pwmPins: [
    [5, 6],
    [9, 10],
    [3, 11],
  ],
  pulseTimer: 1,
  maxServos: 12,
  i2c: { data: 18, clock: 19, safeBytes: 160 },
};

export const ATMEGA2560: Chip = {
  name: "atmega2560",
  flashBytes: 262_144,
  ramBytes: 7680,
  // Its bootloader starts the program after 0.83 s, unless any byte has come.
  upload: { protocol: "wiring", quietMs: 1200 },
  firstAnalogPin: 54,
  digitalPins: 70,
  pwmPins: [
    [4, 13],
    [11, 12],
    [9, 10],
    [2, 3, 5],
    [6, 7, 8],
    [44, 45, 46],
  ],
  pulseTimer: 5,
  maxServos: 24,
  i2c: { data: 20, clock: 21, safeBytes: 1024 },
  interruptPins: [
    2, 3, 10, 11, 12, 13, 14, 15, 18, 19, 20, 21, 50, 51, 52, 53, 62, 63, 64, 65, 66, 67, 68, 69,
  ],
};
