import type { Field, ResourceType } from "@bowler-sdk/plugins";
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

/** Its bytes are whether the chip answered, and then six signed 16-bit counts. */
export const imu: ResourceType = {
  // The protocol's own ids end at 11, and plugins count up from there.
  id: 255,
  sendLength: 0,
  receiveLength: 13,
  pinCounts: [2],
  pinNeeds: each("digitalOut"),
  firmware: sharedDriver("imu"),
  configure: () => ({
    readings: Object.fromEntries(AXES.map(([name, { field }]) => [name, field])),
    codec(dialect) {
      refuseLegacy(dialect);
      return {
        decode(bytes) {
          if (bytes[0] === 0) return {};
          const counts = viewOf(bytes);
          return Object.fromEntries(
            AXES.map(([name, { perCount }], index) => [
              name,
              counts.getInt16(1 + 2 * index) * perCount,
            ]),
          );
        },
      };
    },
  }),
};
