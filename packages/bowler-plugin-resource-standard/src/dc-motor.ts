import type { ResourceType } from "@bowler-sdk/plugins";
import { portableDriver, refuseLegacy, toBytes, withOptions } from "./wire.js";

const FULL_DUTY = 255;

/** A motor behind an H-bridge. Its pins are PWM, and then one or two for the direction. */
export const dcMotor: ResourceType = {
  id: 254,
  sendLength: 2,
  receiveLength: 0,
  pinCounts: [2, 3],
  pinNeeds: (count) =>
    Array.from({ length: count }, (_, index) => [index === 0 ? "analogOut" : "digitalOut"]),
  settings: {
    reversed: { default: false, description: "Swap the two directions" },
    stop: { default: "coast", description: "What it does at 0: coast, or brake" },
  },
  firmware: portableDriver("dc-motor"),
  configure({ settings: { reversed, stop }, pins }) {
    if (stop !== "coast" && stop !== "brake")
      throw new Error(`stop must be coast or brake, found ${JSON.stringify(stop)}`);
    if (stop === "brake" && pins.length === 2)
      throw new Error("stop: brake needs two direction pins; with one, the bridge decides");
    return {
      command: { value: { type: "number", unit: "%", description: "Power", min: -100, max: 100 } },
      safe: 0,
      codec(dialect) {
        refuseLegacy(dialect);
        return {
          attachment: withOptions(pins, [Number(stop === "brake")]),
          encode({ value }) {
            const power = reversed ? -Number(value) : Number(value);
            return toBytes(Math.sign(power) * Math.round((Math.abs(power) * FULL_DUTY) / 100), 2);
          },
        };
      },
    };
  },
};
