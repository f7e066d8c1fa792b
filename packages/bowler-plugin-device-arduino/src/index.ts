import type { DevicePlugin, DeviceType, Pin, PinAbility } from "@bowler-sdk/plugins";
import { avrFirmware } from "./avr-firmware.js";
import { ATMEGA2560, ATMEGA328P, type Chip } from "./chips.js";
import { timerProblems } from "./timers.js";

export { createFirmware, type HardwareLayer, type SourcePart } from "./create-firmware.js";

const DIGITAL: readonly PinAbility[] = ["digitalIn", "digitalOut", "servo"];

interface Board {
  readonly label: string;
  readonly pins: number;
  readonly bootloaderBytes: number;
  readonly bauds: readonly number[];
}

function pinOf(chip: Chip, number: number): Pin {
  if (number < 2) return { number, abilities: [], reservedFor: "the serial link to the host" };
  const channel = number - chip.firstAnalogPin;
  const abilities: PinAbility[] = number < chip.digitalPins ? [...DIGITAL] : [];
  if (chip.pwmPins.flat().includes(number)) abilities.push("analogOut");
  if (channel >= 0) abilities.push("analogIn");
  return {
    number,
    ...(channel >= 0 && { name: `A${channel}` }),
    abilities,
    ...(chip.interruptPins?.includes(number) === false && { noInterrupt: true }),
  };
}

function deviceOf(chip: Chip, { label, pins, bootloaderBytes, bauds }: Board): DeviceType {
  return {
    label,
    pins: Array.from({ length: pins }, (_, number) => pinOf(chip, number)),
    adc: { bits: 10, volts: 5 },
    i2c: chip.i2c,
    judge: (resources) => timerProblems(chip, resources),
    firmware: avrFirmware({
      platform: "avr",
      chip: chip.name,
      clockHz: 16_000_000,
      flashBytes: chip.flashBytes - bootloaderBytes,
      ramBytes: chip.ramBytes,
      upload: { ...chip.upload, bauds },
    }),
  };
}

/**
 * The boards `uno`, `nano` and `mega`. It checks their pins and timers, and generates their
 * firmware.
 */
const plugin: DevicePlugin = {
  types: {
    uno: deviceOf(ATMEGA328P, {
      label: "Arduino Uno",
      pins: 20,
      bootloaderBytes: 512,
      bauds: [115_200],
    }),
    // Many Nanos have the older, slower bootloader.
    nano: deviceOf(ATMEGA328P, {
      label: "Arduino Nano",
      pins: 22,
      bootloaderBytes: 2048,
      bauds: [115_200, 57_600],
    }),
    mega: deviceOf(ATMEGA2560, {
      label: "Arduino Mega 2560",
      pins: 70,
      bootloaderBytes: 8192,
      bauds: [115_200],
    }),
  },
};

export default plugin;
