// What binds a joint's motion: its link, its actuators, and the joints that are tied to it.
import type { DriverValues } from "@bowler-sdk/plugins";
import type { MotionLimits } from "../../../robot/trajectory/types.js";
import type { Joint } from "./joint.js";

/** Further fields for the commands of one actuator, such as a stepper's `speed`. */
export interface Extra {
  readonly resource: string;
  readonly values: DriverValues;
}

export interface LimitOptions {
  readonly extra?: Extra;
  /** Whether the joint must keep up with its setpoints, as on a line, or may lag behind them. */
  readonly mustKeepUp?: boolean;
}

/** Joints that are tied by mimics get limits in proportion, and so the same shape of profile. */
export function motionLimitsOf(joint: Joint, options: LimitOptions): MotionLimits {
  const tied = joint.group.filter((other) => other === joint || other.actuators.length > 0);
  const isSmooth = tied.some((other) => maxAccelerationOf(other) < Infinity);
  const own = (other: Joint): MotionLimits => {
    const { maxSpeed = Infinity, maxJerk = Infinity } = other.link;
    const { steady, free } = actuatorSpeedsOf(other, options.extra);
    const top = isSmooth || options.mustKeepUp ? free : steady;
    return {
      maxSpeed: Math.min(maxSpeed, top),
      maxAcceleration: maxAccelerationOf(other),
      maxJerk,
    };
  };
  const ratio = ({ link }: Joint): number => Math.abs(link.mimic?.multiplier ?? 1);
  if (ratio(joint) === 0 || !(isSmooth || options.mustKeepUp)) return own(joint);
  const least = (key: keyof MotionLimits): number =>
    ratio(joint) * Math.min(...tied.map((other) => own(other)[key] / ratio(other)));
  return {
    maxSpeed: least("maxSpeed"),
    maxAcceleration: least("maxAcceleration"),
    maxJerk: least("maxJerk"),
  };
}

function maxAccelerationOf({ link, positioners }: Joint): number {
  const ramps = positioners.map(
    ({ model, mapping }) => (model.acceleration ?? Infinity) * Math.abs(mapping.scale),
  );
  return Math.min(link.maxAcceleration ?? Infinity, ...ramps);
}

/**
 * How fast its slowest actuator takes a joint along. `steady` counts those that travel at a set
 * speed, such as steppers. `free` also counts servos, whose speed is only an estimate.
 */
export function actuatorSpeedsOf(joint: Joint, extra?: Extra): { steady: number; free: number } {
  const speeds = { steady: Infinity, free: Infinity };
  for (const { name, mapping, model } of joint.positioners) {
    const given = name === extra?.resource ? extra.values.speed : undefined;
    const steady = model.speed !== undefined && typeof given === "number" ? given : model.speed;
    const inJointUnits = (speed = Infinity): number => speed * Math.abs(mapping.scale);
    speeds.steady = Math.min(speeds.steady, inJointUnits(steady));
    speeds.free = Math.min(speeds.free, speeds.steady, inJointUnits(model.freeSpeed));
  }
  return speeds;
}
