import type { Pose, RobotDescription, RobotPart } from "@bowler-sdk/plugins";
import { compose, distance, IDENTITY, jointPose } from "@bowler-sdk/plugins/geometry";
import { RADIANS, robotParts } from "@bowler-sdk/plugins/geometry";
import { JointPath, type Lever } from "./joint-path.js";
import type { Solid } from "./solid.js";

const SAMPLES = 500;
/** Where a joint without limits is taken to end, in degrees or millimetres. */
const UNLIMITED = 180;

/** The part that a joint moves. `joint` is its place in a row of a path. */
type Link = RobotPart & { readonly joint: number };

/** Where a robot's parts are, and how far its joints can carry them. Any other name is fixed in the world. */
export class PartTree {
  readonly parts: readonly RobotPart[];
  readonly #links: readonly Link[];
  /** For each part, the links from the body out to it. */
  readonly #chains = new Map<string | undefined, readonly Link[]>([["body", []]]);

  constructor(robot: Pick<RobotDescription, "body" | "limbs">) {
    this.parts = robotParts(robot);
    this.#links = this.parts.slice(1).map((part, joint) => ({ ...part, joint }));
    for (const link of this.#links)
      this.#chains.set(link.name, [...this.#chainTo(link.parent), link]);
  }

  get jointCount(): number {
    return this.#links.length;
  }

  /** The pose in the world of what carries a solid. */
  frameOf({ owner }: Solid, path: JointPath, place: number): Pose {
    const chain = this.#chains.get(owner);
    if (!chain) return IDENTITY;
    let pose = path.bodyPose;
    for (const { origin, motion, joint } of chain) {
      pose = compose(pose, origin);
      if (motion !== "fixed")
        pose = compose(pose, jointPose({ kind: motion }, path.valueAt(joint, place)));
    }
    return pose;
  }

  /** The joints that move one solid against the other. Those that carry both change nothing. */
  leversBetween(a: Solid, b: Solid, path: JointPath): Lever[] {
    return [...this.#levers(a, b, path), ...this.#levers(b, a, path)];
  }

  /** The joints of a limb, and those that mimic them. */
  jointsMovedBy(limb: string): number[] {
    const moved = this.#links.filter((one) => one.limb === limb || one.link?.mimic?.limb === limb);
    return moved.map(({ joint }) => joint);
  }

  /** Whether `outer` is mounted on `inner`, directly or by way of tools that do not move. */
  isMountedOn(outer: string, inner: string): boolean {
    const carriers = this.#chainTo(outer).slice(0, -1).reverse();
    const carrier = carriers.find(({ name, motion }) => name === inner || motion !== "fixed");
    return (carrier?.name ?? "body") === inner;
  }

  /** Poses all over the joints' limits, as the rows of a path. They are the same each time. */
  samples(bodyPose: Pose): JointPath {
    let seed = 1;
    // The minimal standard generator of Park and Miller.
    const random = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
    const rows = Array.from({ length: SAMPLES }, () => {
      const free = new Map(this.#links.map((link) => [link.name, valueIn(link, random())]));
      return this.#links.map(({ name, link }) => {
        const { limb, link: leader, multiplier = 1, offset = 0 } = link?.mimic ?? {};
        return multiplier * (free.get(limb ? `${limb}/${String(leader)}` : name) ?? 0) + offset;
      });
    });
    const joints = Float64Array.from(rows.flat());
    return new JointPath({ bodyPose, timesMs: new Float64Array(SAMPLES), joints }, this.jointCount);
  }

  #chainTo(part: string | undefined): readonly Link[] {
    return this.#chains.get(part) ?? [];
  }

  /** Works inwards, with a ball that holds the solid however the joints further out are set. */
  #levers(solid: Solid, other: Solid, path: JointPath): Lever[] {
    const shared = this.#chainTo(other.owner);
    const levers: Lever[] = [];
    let { center, radius } = solid.ball;
    for (const link of this.#chainTo(solid.owner).toReversed()) {
      if (shared.includes(link)) break;
      const { motion, joint, origin } = link;
      const fromAxis = Math.hypot(center.x, center.y) + radius;
      if (motion === "revolute") levers.push({ joint, mm: fromAxis * RADIANS });
      if (motion === "prismatic") levers.push({ joint, mm: 1 });
      radius += distance(center, IDENTITY) + (motion === "prismatic" ? path.extentOf(joint) : 0);
      center = origin;
    }
    return levers;
  }
}

function valueIn({ link }: Link, share: number): number {
  const [lowest, highest] = link?.limits ?? [-Infinity, Infinity];
  const low = Number.isFinite(lowest) ? lowest : Math.min(highest, 0) - UNLIMITED;
  const high = Number.isFinite(highest) ? highest : Math.max(low, 0) + UNLIMITED;
  return low + share * (high - low);
}
