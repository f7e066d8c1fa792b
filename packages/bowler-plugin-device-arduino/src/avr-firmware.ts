import type { BuildTarget, FirmwareGenerator, FirmwareRequest } from "@bowler-sdk/plugins";
import { codeOf } from "./c-names.js";
import { asset, createFirmware } from "./create-firmware.js";

const SOURCES = ["pins.c", "timers.c", "edges.c", "system.c", "i2c.c"];

/** A driver under the key `avr` was written for this chip. */
const FIRST_CHIP = "atmega328p";
const REGISTERS = new RegExp(
  String.raw`\b(ISR|_SFR_\w+|asm|__asm__|(PORT|DDR|PIN)[A-L]|ADC[LHW]?|ADCSR[AB]|ADMUX|ACSR|` +
    String.raw`(TCCR|TCNT|OCR|ICR|TIMSK|TIFR|UDR|UCSR|UBRR|PCMSK|DIDR)\d\w*|` +
    String.raw`TW[ABCDS]R|SP[CDS]R|PCICR|EICRA|EIMSK)\b`,
);

export function avrFirmware(target: BuildTarget): FirmwareGenerator {
  const withHeader = (first: string): FirmwareGenerator =>
    createFirmware({
      target,
      headers: [first, asset("avr/avr.h"), asset(`avr/${target.chip}.h`)],
      hasI2c: true,
      sources: SOURCES.map((name) => asset(`avr/${name}`)),
    });
  const plain = withHeader("");
  return {
    ...plain,
    chooseDriver(sources) {
      const key = plain.chooseDriver?.(sources);
      // On another chip the same registers belong to other pins.
      const isForOtherChip =
        key === "avr" && target.chip !== FIRST_CHIP && REGISTERS.test(codeOf(sources.avr ?? ""));
      return isForOtherChip ? undefined : key;
    },
    async generate(request) {
      checkBaud(request.baud, target.clockHz);
      return withHeader(takenInterrupts(request)).generate(request);
    },
  };
}

function checkBaud(baud: number, clockHz: number): void {
  const divider = Math.round(clockHz / 8 / baud);
  if (Math.abs(clockHz / 8 / divider / baud - 1) < 0.025 && divider <= 4096) return;
  throw new Error(`a 16 MHz chip cannot make ${baud} baud; take 115200, 250000 or 500000`);
}

/** The layer leaves a timer's interrupt to a driver that has a handler for it. */
function takenInterrupts({ drivers }: FirmwareRequest): string {
  const handlers = drivers.flatMap(({ source }) => [
    ...codeOf(source).matchAll(/\bISR\s*\(\s*(\w+)/g),
  ]);
  const vectors = new Set(handlers.flatMap(([, vector]) => vector ?? []));
  return [...vectors]
    .sort()
    .map((vector) => `#define CHIP_TAKEN_${vector} 1`)
    .join("\n");
}
