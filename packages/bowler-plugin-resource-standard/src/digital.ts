import type { ResourceType } from "@bowler-sdk/plugins";
import { each, sharedDriver, withOptions } from "./wire.js";

/** A button is an input that is true when low, and so has its pull-up on by default. */
function input(id: number, { isButton }: { isButton: boolean }): ResourceType {
  return {
    id,
    sendLength: 0,
    receiveLength: 1,
    pinCounts: [1],
    pinNeeds: each("digitalIn"),
    settings: { pull_up: { default: isButton, description: "Use the chip's pull-up resistor" } },
    firmware: sharedDriver("digital-in"),
    configure: ({ settings, pins }) => ({
      readings: { value: { type: "boolean", description: isButton ? "Pressed" : "High" } },
      codec: (dialect) => ({
        attachment: withOptions(pins, dialect === "current" ? [Number(settings.pull_up)] : []),
        decode: ([level]) => ({ value: (level === 0) === isButton }),
        caveat:
          dialect === "legacy" && settings.pull_up !== isButton
            ? "this firmware cannot be told whether to use a pull-up"
            : undefined,
      }),
    }),
  };
}

export const digitalIn = input(1, { isButton: false });

export const button = input(9, { isButton: true });

export const digitalOut: ResourceType = {
  id: 2,
  sendLength: 1,
  receiveLength: 0,
  pinCounts: [1],
  pinNeeds: each("digitalOut"),
  firmware: sharedDriver("digital-out"),
  configure: () => ({
    command: { value: { type: "boolean", description: "High" } },
    safe: false,
    codec: () => ({ encode: ({ value }) => Uint8Array.of(value ? 1 : 0) }),
  }),
};
