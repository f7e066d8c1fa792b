// The plain shapes that stand in for parts that have no CAD script.
import type { BodyDescription, LinkDescription, Vector } from "@bowler-sdk/plugins";

export const DEFAULT_RADIUS_MM = 8;

export function linkRadius({ radius = DEFAULT_RADIUS_MM }: LinkDescription): number {
  return radius;
}

export function bodySize({ size = { x: 40, y: 40, z: 20 } }: BodyDescription): Vector {
  return size;
}
