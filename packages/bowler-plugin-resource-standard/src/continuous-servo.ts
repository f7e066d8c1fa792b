import type { ResourceType } from "@bowler-sdk/plugins";
import { pulseBytes, servo, servoAttachment } from "./servo.js";

/** What every Bowler firmware can make. */
const PULSES_US = [500, 2500] as const;
/** The existing firmware takes whole degrees, and this one is the middle of the range. */
const LEGACY_MIDDLE = 90;

/** A servo that turns without end. To a board it is a servo whose middle pulse means "stand". */
export const continuousServo: ResourceType = {
  ...servo,
  settings: {
    reversed: { default: false, description: "Swap the two directions" },
    stop_pulse_us: { default: 1500, min: 1000, max: 2000, integer: true, description: "At 0" },
    range_us: {
      default: 500,
      min: 10,
      max: 1000,
      integer: true,
      description: "From the stop pulse to the pulse of full speed",
    },
  },
  configure({ settings, pins }) {
    const [stop, range] = [Number(settings.stop_pulse_us), Number(settings.range_us)];
    const ends = [stop - range, stop + range] as const;
    if (ends[0] < PULSES_US[0] || ends[1] > PULSES_US[1]) {
      const needed = `stop_pulse_us and range_us give pulses of ${ends.join(" to ")} µs`;
      throw new Error(`${needed}, and a servo takes ${PULSES_US.join(" to ")}`);
    }
    const shareOf = (value: unknown): number =>
      0.5 + Number(value) / (settings.reversed ? -200 : 200);
    return {
      command: { value: { type: "number", unit: "%", description: "Speed", min: -100, max: 100 } },
      safe: 0,
      codec: (dialect) =>
        dialect === "legacy"
          ? {
              attachment: servoAttachment(pins, ends),
              encode: ({ value }) =>
                Uint8Array.of(Math.round(2 * LEGACY_MIDDLE * shareOf(value)), 0),
            }
          : {
              attachment: servoAttachment(pins, ends, stop),
              encode: ({ value }) => pulseBytes(shareOf(value)),
            },
    };
  },
};
