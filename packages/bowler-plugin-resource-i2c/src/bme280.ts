import type { I2cChip, I2cType } from "@bowler-sdk/plugins";
import { compensate, parseTrim, type Raw, type Trim } from "./bme280-trim.js";
import { waitFor } from "./registers.js";

const Register = {
  firstTrim: 0x88,
  id: 0xd0,
  reset: 0xe0,
  secondTrim: 0xe1,
  humidityControl: 0xf2,
  status: 0xf3,
  control: 0xf4,
  config: 0xf5,
  data: 0xf7,
} as const;

const BME280_ID = 0x60;
const BMP280_ID = 0x58;
const RESET = 0xb6;
const COPYING_TRIM = 0x01;
const HUMIDITY_ONCE = 0x01;
/** Temperature and pressure are sampled once each, again and again. */
const CONTINUOUS = 0x27;
/** With no rest between two measurements, the chip would warm its own thermometer. */
const REST_62_MS = 0x20;
const MEASUREMENT_MS = 10;
const UNMEASURED = 0x80000;

export const bme280: I2cType<Trim> = {
  addresses: [0x76, 0x77],
  async setUp(chip) {
    await checkId(chip);
    await chip.write([Register.reset, RESET]);
    await chip.wait(2);
    await waitFor(chip, "finish its reset", async () => {
      return ((await chip.read(Register.status, 1)).getUint8(0) & COPYING_TRIM) === 0;
    });
    // The trim is read after these, so that a loss of power during the read undoes them.
    await Promise.all([
      chip.write([Register.humidityControl, HUMIDITY_ONCE]),
      chip.write([Register.config, REST_62_MS]),
      chip.write([Register.control, CONTINUOUS]),
    ]);
    const [first, second] = await Promise.all([
      chip.read(Register.firstTrim, 26),
      chip.read(Register.secondTrim, 7),
    ]);
    await chip.wait(MEASUREMENT_MS);
    await waitFor(chip, "measure", async () => (await readRaw(chip)) !== undefined);
    return parseTrim(first, second);
  },
  async isSetUp(chip) {
    const bytes = await chip.read(Register.humidityControl, 3);
    return (bytes.getUint8(0) & 0x07) === HUMIDITY_ONCE && bytes.getUint8(2) === CONTINUOUS;
  },
  configure: () => ({
    readings: {
      temperature: { type: "number", unit: "°C" },
      pressure: { type: "number", unit: "Pa" },
      humidity: { type: "number", unit: "%", description: "Relative humidity" },
    },
    intervalMs: 100,
    async read(chip, trim) {
      const raw = await readRaw(chip);
      return raw ? compensate(raw, trim) : {};
    },
  }),
};

async function checkId(chip: I2cChip): Promise<void> {
  const id = (await chip.read(Register.id, 1)).getUint8(0);
  if (id === BMP280_ID) throw new Error("it is a BMP280, which measures no humidity");
  if (id !== BME280_ID) throw new Error(`its id is 0x${id.toString(16)}, and a BME280's is 0x60`);
}

/** One burst, so that all three are of the same measurement. Undefined before the first. */
async function readRaw(chip: I2cChip): Promise<Raw | undefined> {
  const bytes = await chip.read(Register.data, 8);
  const [pressure, temperature] = [bytes.getUint32(0) >>> 12, bytes.getUint32(3) >>> 12];
  // One of the two alone is an ordinary reading: the temperature has that value at about 26 °C.
  if (pressure === UNMEASURED && temperature === UNMEASURED) return undefined;
  return { pressure, temperature, humidity: bytes.getUint16(6) };
}
