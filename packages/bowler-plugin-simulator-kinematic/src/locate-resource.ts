import type { Pose, ResourceDescription, RobotDescription } from "@bowler-sdk/plugins";
import { compose, endOfLinks } from "@bowler-sdk/plugins/geometry";

export interface Posture {
  readonly robot: RobotDescription;
  readonly body: Pose;
  joint(limb: string, link: string): number;
}

/** Where a resource is in the world. */
export function locateResource(resource: ResourceDescription, posture: Posture): Pose {
  return compose(frameOf(resource, posture), resource.pose);
}

/** The end of a link, the root of a limb, or else the body. */
function frameOf(place: { limb?: string; link?: string }, posture: Posture): Pose {
  const limb = posture.robot.limbs.find(({ name }) => name === place.limb);
  if (!limb) return posture.body;
  const count = limb.links.findIndex(({ name }) => name === place.link) + 1;
  const joints = limb.links.slice(0, count).map(({ name }) => posture.joint(limb.name, name));
  return endOfLinks(limb, joints, frameOf(limb.parent ?? {}, posture), count);
}
