/** How one joint is moving, in degrees or millimetres, and seconds. */
export interface MotionState {
  readonly position: number;
  readonly speed: number;
  readonly acceleration: number;
}

/** Each is the same in both directions, and is `Infinity` where there is none. */
export interface MotionLimits {
  readonly maxSpeed: number;
  readonly maxAcceleration: number;
  readonly maxJerk: number;
}

/** One joint's state over time. It ends at rest, and stays there. */
export interface Profile {
  readonly seconds: number;
  at(seconds: number): MotionState;
}

export function restingAt(position: number): MotionState {
  return { position, speed: 0, acceleration: 0 };
}
