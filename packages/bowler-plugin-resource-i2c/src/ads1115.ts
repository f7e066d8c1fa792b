import type { I2cType, Values } from "@bowler-sdk/plugins";
import { addressesFrom, readWord, signed, waitFor, writeWord } from "./registers.js";

const Register = { result: 0, config: 1 } as const;

const RANGES = [6.144, 4.096, 2.048, 1.024, 0.512, 0.256];
const RATES = [8, 16, 32, 64, 128, 250, 475, 860];
/** Written, it starts a conversion. Read, it says that none is under way. */
const START = 0x8000;
/** The chip starts without this bit, on the difference of two inputs. */
const AGAINST_GROUND = 0x4000;
const SINGLE_SHOT = 0x0100;
const NO_COMPARATOR = 0x0003;
const FULL_SCALE = 0x8000;

/** It needs no setting up, since each conversion is given its whole configuration. */
export const ads1115: I2cType = {
  addresses: addressesFrom(0x48, 0x4b),
  settings: {
    channel: { default: 0, min: 0, max: 3, integer: true, description: "The input, A0 to A3" },
    range: { default: 6.144, description: `The volts of full scale: ${RANGES.join(", ")}` },
    rate: { default: 128, description: `Conversions a second: ${RATES.join(", ")}` },
  },
  configure({ settings }) {
    const config =
      AGAINST_GROUND |
      (Number(settings.channel) << 12) |
      (choice(settings, "range", RANGES) << 9) |
      SINGLE_SHOT |
      (choice(settings, "rate", RATES) << 5) |
      NO_COMPARATOR;
    const range = Number(settings.range);
    return {
      part: `channel ${Number(settings.channel)}`,
      readings: {
        value: { type: "number", unit: "V", description: "Unknown at the end of its range" },
        raw: { type: "number", unit: "counts" },
      },
      async read(chip) {
        // It ignores a start during a conversion, such as one whose read was cut off.
        const isIdle = async (): Promise<boolean> =>
          (await readWord(chip, Register.config)) >= START;
        await waitFor(chip, "finish a conversion", isIdle);
        await writeWord(chip, Register.config, START | config);
        await chip.wait(1000 / Number(settings.rate));
        await waitFor(chip, "finish a conversion", isIdle);
        const [result, after] = await Promise.all([
          readWord(chip, Register.result),
          readWord(chip, Register.config),
        ]);
        if (after !== (START | config))
          throw new Error("it has lost its settings, as after a loss of power");
        const raw = signed(result);
        const isClipped = raw === FULL_SCALE - 1 || raw === -FULL_SCALE;
        return { raw, value: isClipped ? undefined : (raw * range) / FULL_SCALE };
      },
    };
  },
};

function choice(settings: Values, key: string, choices: readonly number[]): number {
  const index = choices.indexOf(Number(settings[key]));
  if (index >= 0) return index;
  throw new Error(`${key} must be one of ${choices.join(", ")}, found ${String(settings[key])}`);
}
