import type { Pose, WheelsDescription } from "../contracts/robot.js";
import { compose, IDENTITY, invert } from "./pose.js";

/** Where a body is after its wheels have rolled these millimetres evenly, and without slipping. */
export function roll(
  body: Pose,
  { axle, track }: Pick<WheelsDescription, "axle" | "track">,
  left: number,
  right: number,
): Pose {
  if (left === 0 && right === 0) return body;
  const halfTurn = (right - left) / track / 2;
  const [qw, qz] = [Math.cos(halfTurn), Math.sin(halfTurn)];
  const chord = ((left + right) / 2) * (halfTurn === 0 ? 1 : qz / halfTurn);
  const arc = { ...IDENTITY, x: chord * qw, y: chord * qz, qw, qz };
  const toAxle = { ...IDENTITY, ...axle };
  return compose(body, compose(toAxle, compose(arc, invert(toAxle))));
}
