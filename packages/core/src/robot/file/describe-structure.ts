// A description has standard DH rows for every link, however the file gave it. In those, a link
// ends at the next joint. So all that the file places on a link is converted to that end here.
import type { BodyDescription, DhRow, LimbDescription } from "@bowler-sdk/plugins";
import type { LinkDescription, Pose } from "@bowler-sdk/plugins";
import { compose, IDENTITY, invert, placeSolid, turnZTo } from "@bowler-sdk/plugins/geometry";
import { extendRows, rowsOf, splitModifiedRows } from "../kinematics/dh-rows.js";
import { describeSolid } from "./describe-solid.js";
import { leaderOf } from "./mimics.js";
import type { LimbSpec, LinkSpec, RobotSpec } from "./schema.js";
import { describeWheels } from "./wheels.js";

const X_AXIS = { x: 1, y: 0, z: 0 };

/** A robot file's body and limbs as plugins see them, which is without their scripts. */
export interface Structure {
  readonly body: BodyDescription;
  readonly limbs: readonly LimbDescription[];
  /** Converts a pose that the file gives on `body`, `LIMB` or `LIMB/LINK`. */
  place(attach: string, pose: Pose): Pose;
}

/** For `LIMB` and `LIMB/LINK`: the frame that the file means, in the one that is described. */
type Offsets = Map<string, Pose>;

/** `file` is the robot file, to which the paths of meshes are relative. */
export function describeStructure(spec: RobotSpec, file: string): Structure {
  const { pose, mass, size, mobile, wheels } = spec.body;
  const offsets: Offsets = new Map();
  const place = (attach: string, given: Pose): Pose => join(offsets.get(attach) ?? IDENTITY, given);
  const limbs = spec.limbs.map((limb) => {
    const { name, attach } = limb;
    const [carrier = "", link] = attach.split("/");
    const { links, firstJoint } = describeLinks(limb, { spec, file, offsets });
    const root = join(place(attach, limb.root), firstJoint);
    return { name, parent: link === undefined ? undefined : { limb: carrier, link }, root, links };
  });
  const body = { pose, mass, size, mobile, ...describeSolid(spec.body, file) };
  return { body: wheels ? { ...body, wheels: describeWheels(wheels) } : body, limbs, place };
}

/** Works from the tip back, since each link's rows reach to the joint after it. */
function describeLinks(
  limb: LimbSpec,
  { spec, file, offsets }: { spec: RobotSpec; file: string; offsets: Offsets },
): { links: LinkDescription[]; firstJoint: Pose } {
  const links: LinkDescription[] = [];
  let nextJoint = tipOf(limb);
  for (const link of limb.links.toReversed()) {
    const { name, kind, limits, passive, mass, radius, jaw } = link;
    const { before, after, turn } = splitAtJoint(link, limb);
    const offset = undo(nextJoint);
    offsets.set(`${limb.name}/${name}`, offset);
    const solidFrame = jaw ? undo(turn) : offset;
    const solid = describeSolid(link, file);
    links.unshift({
      name,
      jointName: link.joint_name ?? (link.dh ? undefined : name),
      kind,
      dh: jaw ? extendRows([], IDENTITY) : extendRows(after, join(undo(turn), nextJoint)),
      jaw: jaw && { kind: jaw, pose: compose(offset, before) },
      mimic: leaderOf(spec, limb, link),
      limits,
      maxSpeed: link.max_speed,
      maxAcceleration: link.max_acceleration,
      maxJerk: link.max_jerk,
      tolerance: link.tolerance,
      maxEffort: link.max_effort,
      passive,
      mass,
      radius,
      ...(solidFrame === IDENTITY ? solid : placeSolid(solidFrame, solid)),
    });
    if (!jaw) nextJoint = before;
  }
  offsets.set(limb.name, undo(nextJoint));
  return { links, firstJoint: nextJoint };
}

/**
 * A link is `before`, then the joint's motion about or along z, then `after`. `turn` is the part of
 * `before` that points z along the link's axis, and is undone after the motion.
 */
function splitAtJoint(
  { dh, origin = IDENTITY, axis = X_AXIS, kind, jaw }: LinkSpec,
  { dh_convention: convention }: LimbSpec,
): { before: Pose; after: readonly DhRow[]; turn: Pose } {
  if (dh && convention === "modified") return { ...splitModifiedRows(dh), turn: IDENTITY };
  if (dh) return { before: IDENTITY, after: dh, turn: IDENTITY };
  if (kind === "tool" && !jaw) return { before: IDENTITY, after: rowsOf(origin), turn: IDENTITY };
  const turn = turnZTo(axis);
  return { before: compose(origin, turn), after: [], turn };
}

/** The frames that a limb's `tip` can name: those of its last link that is no jaw. */
export function tipFrames({ links }: LimbSpec): NonNullable<LinkSpec["frames"]> {
  return links.findLast(({ jaw }) => !jaw)?.frames ?? [];
}

function tipOf(limb: LimbSpec): Pose {
  const { tip = IDENTITY } = limb;
  if (typeof tip !== "string") return tip;
  return tipFrames(limb).find(({ name }) => name === tip)?.pose ?? IDENTITY;
}

// These two keep `IDENTITY` itself, so that a robot of standard rows is described as it is written.

function join(a: Pose, b: Pose): Pose {
  if (a === IDENTITY) return b;
  return b === IDENTITY ? a : compose(a, b);
}

function undo(pose: Pose): Pose {
  return pose === IDENTITY ? pose : invert(pose);
}
