import type { I2cType } from "@bowler-sdk/plugins";
import { addressesFrom, readWord, signed, writeWord } from "./registers.js";

const Register = { config: 0, shunt: 1, bus: 2, calibration: 5 } as const;

/** 32 V, ±320 mV and 12 bits, measured again and again. */
const CONFIG = 0x399f;
/** The current follows from the shunt's voltage, so this only shows that the chip kept its power. */
const CALIBRATION = 4096;
const VOLTS_PER_SHUNT_COUNT = 10e-6;
const VOLTS_PER_BUS_COUNT = 0.004;
const FULL_SHUNT_COUNTS = 32_000;

export const ina219: I2cType = {
  addresses: addressesFrom(0x40, 0x4f),
  settings: { shunt_ohms: { default: 0.1, min: 0.00001, max: 10_000 } },
  async setUp(chip) {
    await Promise.all([
      writeWord(chip, Register.calibration, CALIBRATION),
      writeWord(chip, Register.config, CONFIG),
    ]);
    await chip.wait(2);
  },
  isSetUp: async (chip) => (await readWord(chip, Register.calibration)) === CALIBRATION,
  configure: ({ settings }) => ({
    readings: {
      voltage: { type: "number", unit: "V", description: "On the load's side of the shunt" },
      current: { type: "number", unit: "A", description: "Unknown from 320 mV across the shunt" },
      power: { type: "number", unit: "W" },
      shunt_voltage: { type: "number", unit: "V" },
    },
    async read(chip) {
      const [shunt, bus] = await Promise.all([
        readWord(chip, Register.shunt),
        readWord(chip, Register.bus),
      ]);
      // The low three bits are flags.
      const voltage = (bus >> 3) * VOLTS_PER_BUS_COUNT;
      if (Math.abs(signed(shunt)) >= FULL_SHUNT_COUNTS) return { voltage };
      const shuntVoltage = signed(shunt) * VOLTS_PER_SHUNT_COUNT;
      const current = shuntVoltage / Number(settings.shunt_ohms);
      return { voltage, current, power: voltage * current, shunt_voltage: shuntVoltage };
    },
  }),
};
