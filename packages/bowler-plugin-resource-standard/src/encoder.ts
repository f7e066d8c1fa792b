import type { ResourceType } from "@bowler-sdk/plugins";
import { drivers, each, refuseLegacy, viewOf } from "./wire.js";

export const encoder: ResourceType = {
  id: 8,
  sendLength: 0,
  receiveLength: 4,
  pinCounts: [1, 2],
  pinNeeds: each("digitalIn"),
  firmware: drivers("encoder"),
  configure: () => ({
    readings: { value: { type: "number", unit: "ticks" } },
    positional: true,
    codec(dialect) {
      refuseLegacy(dialect);
      return { decode: (bytes) => ({ value: viewOf(bytes).getInt32(0) }) };
    },
  }),
};
