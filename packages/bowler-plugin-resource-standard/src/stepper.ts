import type { ResourceType } from "@bowler-sdk/plugins";
import { drivers, each, refuseLegacy, toBytes } from "./wire.js";

const MAX_STEPS = 2 ** 19 - 1;
const MAX_SPEED = 2000;

/** The target is absolute, so that a command which arrives twice moves the motor once. */
function move(target: number, speed: number): Uint8Array {
  return toBytes((target << 12) | speed, 4);
}

export const stepper: ResourceType = {
  id: 7,
  sendLength: 4,
  receiveLength: 0,
  pinCounts: [2, 4, 5],
  pinNeeds: each("digitalOut"),
  settings: {
    speed: { default: 200, min: 1, max: MAX_SPEED, integer: true, description: "Steps a second" },
  },
  firmware: drivers("stepper"),
  configure: ({ settings, pins }) => ({
    command: {
      value: { type: "number", unit: "steps", min: -MAX_STEPS, max: MAX_STEPS },
      speed: { type: "number", unit: "steps/s", min: 1, max: MAX_SPEED, optional: true },
    },
    safe: "hold",
    // A step-and-direction driver powers the coils itself.
    releasable: pins.length !== 2,
    positional: true,
    interruptible: true,
    speed: Number(settings.speed),
    countsFrom: 0,
    codec(dialect) {
      refuseLegacy(dialect);
      return {
        encode: ({ value, speed = settings.speed }) =>
          move(Math.round(Number(value)), Math.round(Number(speed))),
        hold: move(0, 0),
        release: move(1, 0),
      };
    },
  }),
};
