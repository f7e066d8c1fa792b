import type { Field, I2cType, ResourceType, Values } from "@bowler-sdk/plugins";
import { each, refuseLegacy, sharedDriver, viewOf } from "./wire.js";

// The driver sets an MPU-6050 to ±8 g and ±1000°/s.
const ACCELERATION = {
  field: { type: "number", unit: "m/s^2" },
  perCount: 9.80665 / 4096,
} as const;
const ROTATION = { field: { type: "number", unit: "deg/s" }, perCount: 1 / 32.8 } as const;
const AXES: readonly (readonly [string, { field: Field; perCount: number }])[] = [
  ["accel_x", ACCELERATION],
  ["accel_y", ACCELERATION],
  ["accel_z", ACCELERATION],
  ["gyro_x", ROTATION],
  ["gyro_y", ROTATION],
  ["gyro_z", ROTATION],
];

const READINGS = Object.fromEntries(AXES.map(([name, { field }]) => [name, field]));

const Register = { ranges: 0x1b, sample: 0x3b, power: 0x6b } as const;
/** Awake, and timed by the x gyro. */
const AWAKE = 0x01;
const RANGE = 0x10;
const GYRO_START_MS = 50;

/** `offsetOf` gives the place of each axis among the bytes. */
function scaled(counts: DataView, offsetOf: (axis: number) => number): Values {
  return Object.fromEntries(
    AXES.map(([name, { perCount }], axis) => [name, counts.getInt16(offsetOf(axis)) * perCount]),
  );
}

/** The same chip on the board's I2C bus, which it can share with others. */
export const imuOnBus: I2cType = {
  addresses: [0x68, 0x69],
  async setUp(chip) {
    await chip.write([Register.power, AWAKE]);
    await chip.write([Register.ranges, RANGE, RANGE]);
    await chip.wait(GYRO_START_MS);
  },
  async isSetUp(chip) {
    const [power, ranges] = await Promise.all([
      chip.read(Register.power, 1),
      chip.read(Register.ranges, 2),
    ]);
    return power.getUint8(0) === AWAKE && ranges.getUint16(0) === ((RANGE << 8) | RANGE);
  },
  configure: () => ({
    readings: READINGS,
    // The temperature lies between acceleration and rotation.
    read: async (chip) =>
      scaled(await chip.read(Register.sample, 14), (axis) => 2 * axis + (axis < 3 ? 0 : 2)),
  }),
};

/** On two pins of its own. Its bytes are whether the chip answered, and then six signed 16-bit counts. */
export const imu: ResourceType = {
  // The protocol's own ids end at 11, and plugins count up from there.
  id: 255,
  sendLength: 0,
  receiveLength: 13,
  pinCounts: [2],
  pinNeeds: each("digitalOut"),
  firmware: sharedDriver("imu"),
  configure: () => ({
    readings: READINGS,
    codec(dialect) {
      refuseLegacy(dialect);
      return {
        decode: (bytes) => (bytes[0] === 0 ? {} : scaled(viewOf(bytes), (axis) => 1 + 2 * axis)),
      };
    },
  }),
};
