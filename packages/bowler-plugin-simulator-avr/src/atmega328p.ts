import * as avr from "avr8js";
import type { ChipModel } from "./chip-model.js";

const SYNC = [0x30, 0x20];

export const ATMEGA328P: ChipModel = {
  imageSuffix: "",
  // Debian's optiboot runs 20 bytes past the end of a real chip's flash.
  flashBytes: 0x8000 + 128,
  pageWords: 64,
  ramBytes: 2048,
  eepromBytes: 1024,
  bootloaderStart: 0x7e00,
  countCalls: (bytes) =>
    bytes.length % 2 === 0 && bytes.every((byte, index) => byte === SYNC[index % 2])
      ? bytes.length / 2
      : 0,
  // avrdude throws away the answers to its first two.
  callsBeforeReset: 3,
  pins: "D0 D1 D2 D3 D4 D5 D6 D7 B0 B1 B2 B3 B4 B5 C0 C1 C2 C3 C4 C5".split(" "),
  firstAnalogPin: 14,
  ports: { B: avr.portBConfig, C: avr.portCConfig, D: avr.portDConfig },
  timers: [avr.timer0Config, avr.timer1Config, avr.timer2Config],
  usart: avr.usart0Config,
  twi: avr.twiConfig,
  i2cPins: { data: 18, clock: 19 },
  adc: avr.adcConfig,
  eeprom: avr.eepromConfig,
  watchdog: avr.watchdogConfig,
};
