// avr8js describes the ATmega328P. These are the places where the ATmega2560 differs.
import * as avr from "avr8js";
import type { ChipModel } from "./chip-model.js";

const PINS = `
  E0 E1 E4 E5 G5 E3 H3 H4 H5 H6 B4 B5 B6 B7 J1 J0 H1 H0 D3 D2 D1 D0
  A0 A1 A2 A3 A4 A5 A6 A7 C7 C6 C5 C4 C3 C2 C1 C0 D7 G2 G1 G0 L7 L6 L5 L4 L3 L2 L1 L0 B3 B2 B1 B0
  F0 F1 F2 F3 F4 F5 F6 F7 K0 K1 K2 K3 K4 K5 K6 K7`;
/** STK500v2's sign-on: a start, a sequence number, the length, a token, the command and a sum. */
const SIGN_ON = [0x1b, undefined, 0, 1, 0x0e, 1, undefined];

/** avr8js takes a vector's address in words. */
const vector = (number: number): number => 2 * number;

function singleInterrupt(index: number): avr.AVRExternalInterrupt {
  const EICR = index < 4 ? 0x69 : 0x6a;
  return { ...avr.INT0, EICR, index, iscOffset: 2 * (index % 4), interrupt: vector(1 + index) };
}

const PORTS = {
  A: avr.portAConfig,
  B: { ...avr.portBConfig, pinChange: { ...avr.PCINT0, pinChangeInterrupt: vector(9) } },
  C: { ...avr.portCConfig, pinChange: undefined },
  D: {
    ...avr.portDConfig,
    pinChange: undefined,
    externalInterrupts: [0, 1, 2, 3].map(singleInterrupt),
  },
  E: {
    ...avr.portEConfig,
    externalInterrupts: [null, null, null, null, ...[4, 5].map(singleInterrupt)],
  },
  F: avr.portFConfig,
  G: avr.portGConfig,
  H: avr.portHConfig,
  J: {
    ...avr.portJConfig,
    pinChange: { ...avr.PCINT1, pinChangeInterrupt: vector(10), mask: 0x7f, offset: 1 },
  },
  K: { ...avr.portKConfig, pinChange: { ...avr.PCINT2, pinChangeInterrupt: vector(11) } },
  L: avr.portLConfig,
};

/** `outputs` are the port and the bit of its channels A and B. */
function narrowTimer(
  base: avr.AVRTimerConfig,
  firstVector: number,
  [portA, compPinA, portB, compPinB]: readonly [
    avr.AVRPortConfig,
    number,
    avr.AVRPortConfig,
    number,
  ],
): avr.AVRTimerConfig {
  return {
    ...base,
    compAInterrupt: vector(firstVector),
    compBInterrupt: vector(firstVector + 1),
    ovfInterrupt: vector(firstVector + 2),
    compPortA: portA.PORT,
    compPinA,
    compPortB: portB.PORT,
    compPinB,
  };
}

/** Its three channels are three bits in a row of one port. */
function wideTimer(
  number: number,
  {
    at,
    firstVector,
    port,
    bit,
  }: { at: number; firstVector: number; port: avr.AVRPortConfig; bit: number },
): avr.AVRTimerConfig {
  return {
    ...avr.timer1Config,
    ...{ TCCRA: at, TCCRB: at + 1, TCCRC: at + 2, TCNT: at + 4, ICR: at + 6 },
    ...{ OCRA: at + 8, OCRB: at + 10, OCRC: at + 12 },
    ...{ TIFR: 0x35 + number, TIMSK: 0x6e + number, OCFC: 8, OCIEC: 8 },
    ...{ compPortA: port.PORT, compPortB: port.PORT, compPortC: port.PORT },
    ...{ compPinA: bit, compPinB: bit + 1, compPinC: bit + 2 },
    captureInterrupt: vector(firstVector),
    compAInterrupt: vector(firstVector + 1),
    compBInterrupt: vector(firstVector + 2),
    compCInterrupt: vector(firstVector + 3),
    ovfInterrupt: vector(firstVector + 4),
    externalClockPort: 0,
  };
}

const ANALOG_CHANNELS = Array.from({ length: 16 }, (_, channel) => [
  channel < 8 ? channel : 0x20 + channel - 8,
  { type: avr.ADCMuxInputType.SingleEnded, channel },
]);

export const ATMEGA2560: ChipModel = {
  imageSuffix: "-atmega2560",
  flashBytes: 0x40000,
  pageWords: 128,
  ramBytes: 0x2100,
  eepromBytes: 4096,
  bootloaderStart: 0x3e000,
  countCalls: (bytes) =>
    bytes.length % SIGN_ON.length === 0 &&
    bytes.every((byte, index) => byte === (SIGN_ON[index % SIGN_ON.length] ?? byte))
      ? bytes.length / SIGN_ON.length
      : 0,
  callsBeforeReset: 1,
  pins: PINS.trim().split(/\s+/),
  firstAnalogPin: 54,
  ports: PORTS,
  timers: [
    narrowTimer(avr.timer0Config, 21, [PORTS.B, 7, PORTS.G, 5]),
    narrowTimer(avr.timer2Config, 13, [PORTS.B, 4, PORTS.H, 6]),
    wideTimer(1, { at: 0x80, firstVector: 16, port: PORTS.B, bit: 5 }),
    wideTimer(3, { at: 0x90, firstVector: 31, port: PORTS.E, bit: 3 }),
    wideTimer(4, { at: 0xa0, firstVector: 41, port: PORTS.H, bit: 3 }),
    wideTimer(5, { at: 0x120, firstVector: 46, port: PORTS.L, bit: 3 }),
  ],
  usart: {
    ...avr.usart0Config,
    rxCompleteInterrupt: vector(25),
    dataRegisterEmptyInterrupt: vector(26),
    txCompleteInterrupt: vector(27),
  },
  twi: { ...avr.twiConfig, twiInterrupt: vector(39) },
  i2cPins: { data: 20, clock: 21 },
  adc: {
    ...avr.adcConfig,
    adcInterrupt: vector(29),
    numChannels: 16,
    muxInputMask: 0x3f,
    muxChannels: Object.fromEntries(ANALOG_CHANNELS) as avr.ADCMuxConfiguration,
  },
  eeprom: { ...avr.eepromConfig, eepromReadyInterrupt: vector(30) },
  watchdog: { ...avr.watchdogConfig, watchdogInterrupt: vector(12) },
};
