import type * as avr from "avr8js";

/** What the emulator needs to know of a chip, and of the Arduino that carries it. */
export interface ChipModel {
  /** Ends the names of its memories' files, so that no chip runs another's program. */
  readonly imageSuffix: string;
  readonly flashBytes: number;
  readonly pageWords: number;
  /** All that lies above the first 256 addresses. */
  readonly ramBytes: number;
  readonly eepromBytes: number;
  readonly bootloaderStart: number;
  /** How many calls for the bootloader these bytes are, if they are nothing else. */
  countCalls(bytes: Uint8Array): number;
  /** How many of those calls stand for a reset. */
  readonly callsBeforeReset: number;
  /** The port and the bit of each digital pin, such as `B5`. */
  readonly pins: readonly string[];
  readonly firstAnalogPin: number;
  readonly ports: Readonly<Record<string, avr.AVRPortConfig>>;
  readonly timers: readonly avr.AVRTimerConfig[];
  readonly usart: typeof avr.usart0Config;
  readonly twi: typeof avr.twiConfig;
  readonly i2cPins: Readonly<Record<"data" | "clock", number>>;
  readonly adc: avr.ADCConfig;
  readonly eeprom: typeof avr.eepromConfig;
  readonly watchdog: typeof avr.watchdogConfig;
}
