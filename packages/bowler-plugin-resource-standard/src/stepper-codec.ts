import type { Codec, Values } from "@bowler-sdk/plugins";
import { toBytes, viewOf, withOptions } from "./wire.js";

export const HOME_DIRECTIONS = { none: 0, negative: -1, positive: 1 };

const Flag = { moving: 1, homing: 2, homed: 4, switchMissed: 8 };
const FIRST_SEARCH = 2;
const SEARCH_NUMBERS = 250;

/** The target is absolute, so that a command which arrives twice moves the motor once. */
function move(target: number, speed: number): Uint8Array {
  return toBytes((target << 12) | speed, 4);
}

/** For firmware whose steppers neither ramp, home nor report. */
export function plainCodec(settings: Values): Required<Pick<Codec, "encode" | "hold" | "release">> {
  return {
    encode: ({ value, speed = settings.speed }) =>
      move(Math.round(Number(value)), Math.round(Number(speed))),
    hold: move(0, 0),
    release: move(1, 0),
  };
}

export function reportingCodec(settings: Values, pins: readonly number[]): Codec {
  const plain = plainCodec(settings);
  let flags = 0;
  let searches = 0;
  return {
    ...plain,
    attachment: withOptions(pins, [
      ...toBytes(Number(settings.acceleration), 2),
      HOME_DIRECTIONS[settings.home as keyof typeof HOME_DIRECTIONS],
      Number(settings.home_normally_closed),
      ...toBytes(Number(settings.home_speed), 2),
      ...toBytes(Number(settings.home_position), 4),
      ...toBytes(Number(settings.home_within), 4),
    ]),
    encode(values) {
      if (values.home) return move(FIRST_SEARCH + (searches++ % SEARCH_NUMBERS), 0);
      if (flags & Flag.homing)
        throw new Error(
          "it is looking for its home switch; wait until moving is false, or stop it",
        );
      return plain.encode(values);
    },
    decode(bytes) {
      flags = bytes[3] ?? 0;
      return {
        position: viewOf(bytes).getInt32(0) >> 8,
        moving: (flags & Flag.moving) !== 0,
        ...(settings.home !== "none" && { homed: (flags & Flag.homed) !== 0 }),
      };
    },
    condition: () =>
      flags & Flag.switchMissed
        ? { fault: `it did not find its home switch in ${String(settings.home_within)} steps` }
        : {},
  };
}
