import type { Codec, ResourceType } from "@bowler-sdk/plugins";
import { avrDriver, each, portableDriver, refuseLegacy, viewOf } from "./wire.js";

const TOO_FAST = "its edges come faster than the board can count them, so counts are being lost";

const decode: Codec["decode"] = (bytes) => ({ value: viewOf(bytes).getInt32(0) });

export const encoder: ResourceType = {
  id: 8,
  sendLength: 0,
  receiveLength: 4,
  pinCounts: [1, 2],
  pinNeeds: each("digitalIn"),
  interruptPins: (count) => [0, 1].slice(0, count),
  firmware: avrDriver("encoder"),
  extended: { sendLength: 0, receiveLength: 6, firmware: portableDriver("encoder") },
  configure: () => ({
    readings: { value: { type: "number", unit: "ticks" } },
    positional: true,
    codec(dialect) {
      refuseLegacy(dialect);
      return { decode };
    },
    // After the count come how often counts were lost, and whether that goes on.
    extendedCodec() {
      let [spells, isLosing, origin] = [0, 0, 0];
      return {
        decode(bytes) {
          const before = spells;
          [spells = 0, isLosing = 0] = bytes.subarray(4);
          // While it goes on, each reading has another zero, so no re-arming can make one pass.
          if (spells !== before || isLosing) origin++;
          return decode(bytes);
        },
        condition: () => ({ origin, fault: isLosing ? TOO_FAST : undefined }),
      };
    },
  }),
};
