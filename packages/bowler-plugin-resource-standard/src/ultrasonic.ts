import type { ResourceType } from "@bowler-sdk/plugins";
import { drivers, refuseLegacy, viewOf } from "./wire.js";

export const ultrasonic: ResourceType = {
  id: 10,
  sendLength: 0,
  receiveLength: 4,
  pinCounts: [1, 2],
  pinNeeds: (count) =>
    count === 1 ? [["digitalOut", "digitalIn"]] : [["digitalOut"], ["digitalIn"]],
  interruptPins: (count) => [count - 1],
  settings: {
    speed_of_sound: { default: 343, min: 1, description: "Metres a second" },
  },
  firmware: drivers("ultrasonic"),
  configure: ({ settings }) => ({
    readings: { value: { type: "number", unit: "mm", description: "Unknown without an echo" } },
    codec(dialect) {
      refuseLegacy(dialect);
      return {
        decode(bytes) {
          const thereAndBackUs = viewOf(bytes).getUint32(0);
          if (thereAndBackUs === 0) return {};
          return { value: (thereAndBackUs * Number(settings.speed_of_sound)) / 2000 };
        },
      };
    },
  }),
};
