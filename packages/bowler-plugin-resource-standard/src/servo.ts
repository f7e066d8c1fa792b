import type { Codec, ResourceType } from "@bowler-sdk/plugins";
import { drivers, each, toBytes } from "./wire.js";

const PWM_PIN = 4;
const TIMER_BITS = 16;

// Our firmware takes 0 to 180 as whole degrees. These use what would be negative angles.
const FINE = 0x8000;
const FINE_STEPS = 18_000;
const HOLD = 0xfffe;
const RELEASE = 0xffff;

/** The existing firmware cuts a servo's range to these, and spreads 180 steps over what is left. */
const LEGACY_PULSES_US = [500, 2500] as const;

/** A servo that goes to an angle. One that turns without end is a `continuous_servo`. */
export const servo: ResourceType = {
  id: 6,
  sendLength: 2,
  receiveLength: 0,
  pinCounts: [1],
  pinNeeds: each("servo"),
  timer: "pulses",
  settings: {
    min_pulse_us: { default: 544, min: 200, max: 3000, integer: true, description: "At 0°" },
    max_pulse_us: { default: 2400, min: 200, max: 3000, integer: true, description: "At `travel`" },
    travel: { default: 180, min: 1, max: 3600, description: "Degrees between the two pulses" },
    stall_torque: {
      default: 1,
      min: 0.001,
      max: 10_000,
      description: "Newton metres, for physics",
    },
    stall_error: {
      default: 5,
      min: 0.1,
      max: 90,
      description: "Degrees off target at which it gives all of it",
    },
    free_speed: { default: 400, min: 1, max: 10_000, description: "Degrees a second with no load" },
  },
  firmware: drivers("servo"),
  configure({ settings, pins }) {
    const shortest = Number(settings.min_pulse_us);
    const longest = Number(settings.max_pulse_us);
    const travel = Number(settings.travel);
    if (shortest >= longest) {
      throw new Error(`min_pulse_us (${shortest}) must be below max_pulse_us (${longest})`);
    }
    const attachment = servoAttachment(pins, [shortest, longest]);
    return {
      command: {
        value: {
          type: "number",
          unit: "deg",
          min: 0,
          max: travel,
          description:
            "The angle. A servo that turns without end needs the type continuous_servo, or no stop will stop it",
        },
      },
      safe: "hold",
      releasable: true,
      positional: true,
      freeSpeed: Number(settings.free_speed),
      codec: (dialect) =>
        dialect === "legacy"
          ? { attachment, ...legacyCodec(shortest, longest, travel) }
          : {
              attachment,
              encode: ({ value }) => pulseBytes(Number(value) / travel),
              hold: toBytes(HOLD, 2),
              release: toBytes(RELEASE, 2),
            },
    };
  },
};

/** With `restUs`, our firmware ends the pulses soon after it is told that width. */
export function servoAttachment(
  pins: readonly number[],
  [shortest, longest]: readonly [number, number],
  restUs?: number,
): Codec["attachment"] {
  const range = [...toBytes(shortest, 2), ...toBytes(longest, 2), TIMER_BITS];
  const rest = restUs === undefined ? [] : toBytes(restUs, 2);
  return { type: PWM_PIN, data: Uint8Array.of(...pins, ...range, ...rest) };
}

/** `share` is 0 for the shortest pulse, and 1 for the longest. */
export function pulseBytes(share: number): Uint8Array {
  return toBytes(FINE + Math.round(share * FINE_STEPS), 2);
}

function legacyCodec(shortest: number, longest: number, travel: number): Codec {
  const low = Math.max(shortest, LEGACY_PULSES_US[0]);
  const high = Math.min(longest, LEGACY_PULSES_US[1]);
  const limit = `this firmware makes pulses of ${LEGACY_PULSES_US.join(" to ")} µs only`;
  if (low >= high) throw new Error(limit);
  const [from, to] = [low, high].map(
    (pulse) => (travel * (pulse - shortest)) / (longest - shortest),
  );
  const reach = `${limit}, so it reaches ${from?.toFixed(1)}° to ${to?.toFixed(1)}°`;
  return {
    caveat: low > shortest || high < longest ? reach : undefined,
    encode({ value }) {
      const pulse = shortest + ((longest - shortest) * Number(value)) / travel;
      const step = Math.round((180 * (pulse - low)) / (high - low));
      if (!(step >= 0 && step <= 180)) throw new Error(`${reach}, and not ${String(value)}°`);
      // It reads the angle from the first byte alone, so big-endian would always mean 0°.
      return Uint8Array.of(step, 0);
    },
  };
}
