import type {
  BodyDescription,
  LimbDescription,
  LinkDescription,
  RobotDescription,
} from "@bowler-sdk/plugins";

export const massOfBody = ({ mass = 0.5 }: BodyDescription): number => mass;
export const massOfLink = ({ mass = 0.05 }: LinkDescription): number => mass;

/** Along each `d` and `a`, in millimetres. */
export function lengthOf({ dh }: LinkDescription): number {
  return dh.reduce((sum, { a, d }) => sum + Math.abs(a) + Math.abs(d), 0);
}

/** The limbs that ride on a link, or on the body if none is given. */
export function limbsOn(
  { limbs }: RobotDescription,
  limb?: string,
  link?: string,
): LimbDescription[] {
  return limbs.filter(({ parent }) => parent?.limb === limb && parent?.link === link);
}

/** Bounds on what any joint carries: all of the mass (kg), at the longest reach (mm). */
export function heaviestLoad(robot: RobotDescription): { mass: number; reach: number } {
  const reachOf = ({ name, root, links }: LimbDescription): number =>
    links.reduce((sum, link) => sum + lengthOf(link), Math.hypot(root.x, root.y, root.z)) +
    Math.max(0, ...links.flatMap((link) => limbsOn(robot, name, link.name).map(reachOf)));
  const links = robot.limbs.flatMap((limb) => limb.links);
  return {
    mass: links.reduce(
      (sum, link) => sum + massOfLink(link),
      robot.body.mobile ? massOfBody(robot.body) : 0,
    ),
    reach: Math.max(100, ...limbsOn(robot).map(reachOf)),
  };
}
