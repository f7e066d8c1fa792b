import type { BodyDescription, LimbDescription, LinkDescription } from "@bowler-sdk/plugins";
import type { LimbSpec, LinkSpec, RobotSpec } from "./schema.js";

/** A robot file's body and limbs as plugins see them, which is without their scripts. */
export function describeStructure({ body, limbs }: RobotSpec): {
  body: BodyDescription;
  limbs: LimbDescription[];
} {
  const { pose, mass, size, mobile, center_of_mass: centerOfMass } = body;
  return { body: { pose, mass, size, mobile, centerOfMass }, limbs: limbs.map(describeLimb) };
}

function describeLimb({ name, attach, root, links }: LimbSpec): LimbDescription {
  const [limb = "", link] = attach.split("/");
  const parent = link === undefined ? undefined : { limb, link };
  return { name, parent, root, links: links.map(describeLink) };
}

function describeLink(link: LinkSpec): LinkDescription {
  const { name, kind, dh, limits, passive, mass, radius } = link;
  const { max_speed: maxSpeed, center_of_mass: centerOfMass } = link;
  return { name, kind, dh, limits, maxSpeed, passive, mass, centerOfMass, radius };
}
