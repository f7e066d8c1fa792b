import type { ResourceType } from "@bowler-sdk/plugins";
import { drivers, each, toBytes, viewOf } from "./wire.js";

const FULL_DUTY = 255;

export const analogIn: ResourceType = {
  id: 3,
  sendLength: 0,
  receiveLength: 2,
  pinCounts: [1],
  pinNeeds: each("analogIn"),
  firmware: drivers("analog-in"),
  configure: ({ adc = { bits: 10, volts: 5 } }) => ({
    readings: {
      value: { type: "number", unit: "V", min: 0, max: adc.volts },
      raw: { type: "number", unit: "counts" },
    },
    codec: (dialect) =>
      dialect === "legacy"
        ? {
            // It sends the two halves of the low byte, and a voltage made from those would be wrong.
            decode: ([low = 0, high = 0]) => ({ raw: low | high }),
            caveat: "this firmware sends only the low 8 bits: raw has those, and value is unknown",
          }
        : {
            decode(bytes) {
              const raw = viewOf(bytes).getUint16(0);
              return { value: (raw * adc.volts) / 2 ** adc.bits, raw };
            },
          },
  }),
};

export const analogOut: ResourceType = {
  id: 4,
  sendLength: 2,
  receiveLength: 0,
  pinCounts: [1],
  pinNeeds: each("analogOut"),
  firmware: drivers("analog-out"),
  configure: () => ({
    command: { value: { type: "number", unit: "%", description: "Duty cycle", min: 0, max: 100 } },
    safe: 0,
    codec: () => ({
      encode: ({ value }) => toBytes(Math.round((Number(value) * FULL_DUTY) / 100), 2),
    }),
  }),
};
