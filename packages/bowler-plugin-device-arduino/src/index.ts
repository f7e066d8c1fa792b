import type { DevicePlugin, DeviceType, Pin, PinAbility } from "@bowler-sdk/plugins";
import { generateFirmware } from "./generate-firmware.js";
import { timerProblems, PWM_TIMERS } from "./timers.js";

const DIGITAL: readonly PinAbility[] = ["digitalIn", "digitalOut", "servo"];
const FIRST_ANALOG_PIN = 14;

function pin(number: number): Pin {
  if (number < 2) return { number, abilities: [], reservedFor: "the serial link to the host" };
  if (number < FIRST_ANALOG_PIN) {
    return { number, abilities: PWM_TIMERS.has(number) ? [...DIGITAL, "analogOut"] : DIGITAL };
  }
  const channel = number - FIRST_ANALOG_PIN;
  // A6 and A7 lead to the converter alone.
  return { number, name: `A${channel}`, abilities: [...(channel < 6 ? DIGITAL : []), "analogIn"] };
}

function board(label: string, pins: number, bootloaderBytes: number, bauds: number[]): DeviceType {
  return {
    label,
    pins: Array.from({ length: pins }, (_, number) => pin(number)),
    adc: { bits: 10, volts: 5 },
    judge: timerProblems,
    firmware: {
      target: {
        platform: "avr",
        chip: "atmega328p",
        clockHz: 16_000_000,
        flashBytes: 32_768 - bootloaderBytes,
        // The rest of the 2048 is the stack's.
        ramBytes: 1748,
        upload: { protocol: "arduino", bauds },
      },
      generate: generateFirmware,
    },
  };
}

/** The boards `uno` and `nano`. It checks their pins and timers, and generates their firmware. */
const plugin: DevicePlugin = {
  types: {
    uno: board("Arduino Uno", 20, 512, [115_200]),
    // Many Nanos have the older, slower bootloader.
    nano: board("Arduino Nano", 22, 2048, [115_200, 57_600]),
  },
};

export default plugin;
