import type { I2cType, Values } from "@bowler-sdk/plugins";
import { addressesFrom } from "./registers.js";

const Register = {
  mode1: 0x00,
  mode2: 0x01,
  channels: 0x06,
  allOff: 0xfd,
  prescale: 0xfe,
} as const;

/** After power-up, every PCA9685 answers here. */
const ALL_CALL = 0x70;
const RESTART = 0x80;
const AUTO_INCREMENT = 0x20;
const SLEEP = 0x10;
const PUSH_PULL = 0x04;
/** In the last of a channel's four registers. */
const FORCE_OFF = 0x10;
const COUNTS = 4096;

/** A servo on one of the 16 channels of a PCA9685. */
export const pca9685Servo: I2cType = {
  addresses: addressesFrom(0x40, 0x77).filter((address) => address !== ALL_CALL),
  alsoAnswers: [ALL_CALL],
  chipSettings: {
    frequency: { default: 50, min: 24, max: 1526, description: "Pulses a second" },
    oscillator_hz: { default: 25e6, min: 20e6, max: 30e6, description: "The chip's true clock" },
  },
  settings: {
    channel: { default: 0, min: 0, max: 15, integer: true },
    min_pulse_us: { default: 544, min: 200, max: 3000, integer: true, description: "At 0°" },
    max_pulse_us: { default: 2400, min: 200, max: 3000, integer: true, description: "At `travel`" },
    travel: { default: 180, min: 1, max: 3600, description: "Degrees between the two pulses" },
    stall_torque: { default: 1, min: 0.001, max: 10_000, description: "Newton metres" },
    stall_error: {
      default: 5,
      min: 0.1,
      max: 90,
      description: "Degrees off target at full torque",
    },
    free_speed: { default: 400, min: 1, max: 10_000, description: "Degrees a second with no load" },
  },
  async setUp(chip, settings) {
    // The prescaler takes a value only while the chip sleeps.
    await Promise.all([
      chip.write([Register.allOff, FORCE_OFF]),
      chip.write([Register.mode1, AUTO_INCREMENT | SLEEP]),
      chip.write([Register.prescale, prescaleOf(settings)]),
      chip.write([Register.mode2, PUSH_PULL]),
      chip.write([Register.mode1, AUTO_INCREMENT]),
    ]);
    await chip.wait(1);
  },
  async isSetUp(chip, settings) {
    const [mode, prescale] = await Promise.all([
      chip.read(Register.mode1, 1),
      chip.read(Register.prescale, 1),
    ]);
    const isAwake = (mode.getUint8(0) & ~RESTART) === AUTO_INCREMENT;
    return isAwake && prescale.getUint8(0) === prescaleOf(settings);
  },
  configure({ settings }) {
    const [shortest, longest] = [Number(settings.min_pulse_us), Number(settings.max_pulse_us)];
    const travel = Number(settings.travel);
    // The prescaler is a whole number, so the true frequency is not quite the one that was asked for.
    const countUs = (1e6 * (prescaleOf(settings) + 1)) / Number(settings.oscillator_hz);
    if (shortest >= longest)
      throw new Error(`min_pulse_us (${shortest}) must be below max_pulse_us (${longest})`);
    if (Math.round(longest / countUs) >= COUNTS)
      throw new Error(
        `a pulse of ${longest} µs is too long for the frequency ${Number(settings.frequency)}`,
      );
    const first = Register.channels + 4 * Number(settings.channel);
    return {
      part: `channel ${Number(settings.channel)}`,
      command: {
        value: {
          type: "number",
          unit: "deg",
          min: 0,
          max: travel,
          description:
            "The angle. A servo that turns without end needs safe: release, or no stop will stop it",
        },
      },
      safe: "hold",
      releasable: true,
      positional: true,
      freeSpeed: Number(settings.free_speed),
      encode({ value }) {
        const off = Math.round(
          (shortest + ((longest - shortest) * Number(value)) / travel) / countUs,
        );
        return [[first, 0, 0, off & 0xff, off >> 8]];
      },
      release: [[first + 3, FORCE_OFF]],
    };
  },
};

function prescaleOf({ frequency, oscillator_hz: clock }: Values): number {
  const prescale = Math.round(Number(clock) / (COUNTS * Number(frequency))) - 1;
  if (prescale >= 3 && prescale <= 0xff) return prescale;
  throw new Error(`a clock of ${Number(clock)} Hz cannot make the frequency ${Number(frequency)}`);
}
