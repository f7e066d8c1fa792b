import { computed } from "@preact/signals";
import { devices } from "./machine.js";
import { scripts } from "./variables.js";

export interface Point {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

export interface Pose extends Point {
  readonly qw: number;
  readonly qx: number;
  readonly qy: number;
  readonly qz: number;
}

export interface Link {
  readonly name: string;
  readonly kind: "revolute" | "prismatic" | "tool";
  readonly dh: readonly Readonly<Record<"d" | "theta" | "a" | "alpha", number>>[];
  readonly radius?: number;
}

export interface Limb {
  readonly name: string;
  readonly parent?: { readonly limb: string; readonly link: string };
  readonly root: Pose;
  readonly links: readonly Link[];
}

/** What the console uses of the `bowler.description` tag of a robot's body. */
export interface Robot {
  readonly providerId: string;
  readonly name: string;
  readonly body: { readonly pose: Pose; readonly size?: Point; readonly mobile?: boolean };
  readonly limbs: readonly Limb[];
}

export const robots = computed(() =>
  devices.value.flatMap(
    ({ providerId, tags }) => robotIn(tags["bowler.description"], providerId) ?? [],
  ),
);

/** The script variables that are coordinate frames. */
export const frames = computed(() =>
  scripts.value.flatMap(({ parts }) => parts.filter(({ type }) => type === "transform")),
);

/** Any provider may have a tag of this name, with anything in it. */
function robotIn(tag: string | undefined, providerId: string): Robot | undefined {
  if (tag === undefined) return undefined;
  try {
    const robot = JSON.parse(tag) as Robot;
    const isSound = ({ root, links }: Limb): boolean =>
      Number.isFinite(root.qw) &&
      links.every(({ dh }) => dh.every(({ d, a }) => Number.isFinite(d + a)));
    return Number.isFinite(robot.body.pose.qw) && robot.limbs.every(isSound)
      ? { ...robot, providerId }
      : undefined;
  } catch {
    return undefined;
  }
}
