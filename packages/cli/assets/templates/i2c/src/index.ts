import type { I2cType, ResourcePlugin } from "bowler-sdk/plugins";

const [TEMPERATURE, CONFIG] = [0, 1];
/** The chip starts at four conversions a second, so this also shows that it has kept its power. */
const EIGHT_A_SECOND = 0xc0;
const FIRST_CONVERSION_MS = 35;

/** A sensor: the TMP102 thermometer. */
const tmp102: I2cType = {
  // The first is the default.
  addresses: [0x48, 0x49, 0x4a, 0x4b],
  async setUp(chip) {
    await chip.write([CONFIG, 0x60, EIGHT_A_SECOND]);
    await chip.wait(FIRST_CONVERSION_MS);
  },
  // If it says no, the last reading is dropped and the chip is set up again.
  async isSetUp(chip) {
    const config = await chip.read(CONFIG, 2);
    return (config.getUint8(1) & 0xd0) === EIGHT_A_SECOND;
  },
  configure: () => ({
    readings: { value: { type: "number", unit: "°C" } },
    intervalMs: 125,
    async read(chip) {
      const bytes = await chip.read(TEMPERATURE, 2);
      return { value: (bytes.getInt16(0) >> 4) / 16 };
    },
  }),
};

/** An output: the MCP4725 converter. The board keeps the writes of its safe value, for its watchdog. */
const mcp4725: I2cType = {
  addresses: [0x60, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66, 0x67],
  settings: { supply_volts: { default: 5, min: 2.7, max: 5.5 } },
  configure({ settings }) {
    const supply = Number(settings.supply_volts);
    return {
      command: { value: { type: "number", unit: "V", min: 0, max: supply } },
      safe: 0,
      encode({ value }) {
        const counts = Math.min(Math.round((4096 * Number(value)) / supply), 4095);
        return [[counts >> 8, counts & 0xff]];
      },
    };
  },
};

const plugin: ResourcePlugin = { types: {}, i2cTypes: { tmp102, mcp4725 } };

export default plugin;
