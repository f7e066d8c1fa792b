import {
  AdppError,
  type DeviceDefinition,
  type Measurement,
  type SignalDefinition,
} from "@bowler-sdk/adpp";
import type { Pose } from "@bowler-sdk/plugins";
import { isBowlerError, type BowlerError } from "../../../base/errors.js";
import { ORIGIN_KEY, SAFE_COVERS_TAG } from "../../../model/device.js";
import { SENSE } from "../../../model/loop-declaration.js";
import type { Drive } from "../drive.js";
import type { Robot } from "../robot.js";

/** An order that a loop took in another mode would lie in wait, and move the robot on a change of mode. */
export const LOOP_MODES = ["MANUAL", "AUTO"];

const BAD_REQUESTS = ["COMMAND_REFUSED", "INVALID_ARGUMENT", "TARGET_UNREACHABLE"];
const POSE_PARTS = ["x", "y", "z", "qw", "qx", "qy", "qz"] as const;

/** Any safe state takes the body's goal away, so no goal that was waiting may follow it. */
export function coveringGoal({ spec }: Robot): Record<string, string> {
  return spec.body.controller ? { [SAFE_COVERS_TAG]: "body" } : {};
}

/** A position, which the runtime trusts for only as long as its `origin` stays the same. */
export function counted<T>(value: T | undefined, origin: string | undefined): Measurement<T> {
  return origin === undefined ? { value } : { value, metadata: { [ORIGIN_KEY]: origin } };
}

/** For a device that a loop follows. The runtime reads a device after every call, which is the point. */
export function sensing({ simulated }: Drive): DeviceDefinition["functions"] {
  const common = { description: "Bring the readings up to date", category: "READ" } as const;
  if (!simulated?.step) return { [SENSE]: { ...common, run: () => undefined } };
  const results = { stepped_ms: { type: "double", unit: "ms" } } as const;
  return { [SENSE]: { ...common, results, run: () => ({ stepped_ms: simulated.clock.now() }) } };
}

export function poseSignals(
  prefix: string,
  read: (part: keyof Pose) => Measurement<number>,
): Record<string, SignalDefinition> {
  return Object.fromEntries(
    POSE_PARTS.map((part) => [
      prefix + part,
      { type: "double", unit: part.startsWith("q") ? "" : "mm", read: () => read(part) },
    ]),
  );
}

/** Gives a failed command the ADPP status that fits, and keeps its own code in the details. */
export async function answer<Result>(work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (cause) {
    if (!isBowlerError(cause)) throw cause;
    const { code, message, details: facts = {} } = cause as Partial<BowlerError> & typeof cause;
    const otherwise = /^(BOARD|PORT)_/.test(code) ? "UNAVAILABLE" : "FAILED_PRECONDITION";
    const status = BAD_REQUESTS.includes(code) ? "INVALID_ARGUMENT" : otherwise;
    const figures = Object.entries(facts).filter(([, value]) => typeof value === "number");
    const details = {
      ...Object.fromEntries(figures.map(([key, value]) => [key, String(value)])),
      code,
    };
    throw new AdppError(status, message, { cause, details });
  }
}
