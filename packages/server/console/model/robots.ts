import { robotParts, type RobotPart } from "@bowler-sdk/plugins/geometry";
import { computed } from "@preact/signals";
import { devices } from "./machine.js";
import { isSoundPose, isSoundShape, type Pose, type Shape } from "./shapes.js";
import { objectsAmong, type SceneObject } from "./surroundings.js";
import { scripts } from "./variables.js";

type Structure = Parameters<typeof robotParts>[0];

export type { Pose, RobotPart, Shape };
export type Point = Pick<Pose, "x" | "y" | "z">;
export type Limb = Structure["limbs"][number];
export type Wheels = NonNullable<Structure["body"]["wheels"]>;
export type Link = Limb["links"][number];

/** What the console uses of the `bowler.description` tag of a robot's body, and its provider's objects. */
export interface Robot extends Structure {
  readonly providerId: string;
  readonly name: string;
  readonly objects: readonly SceneObject[];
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
    if (!robotParts(robot).every(isSound)) return undefined;
    if (robot.body.wheels && !areSound(robot.body.wheels)) return undefined;
    const objects = objectsAmong(devices.value.filter((one) => one.providerId === providerId));
    return { ...robot, providerId, objects };
  } catch {
    return undefined;
  }
}

function isSound({ origin, end, visuals, plain }: RobotPart): boolean {
  return [origin, end.pose].every(isSoundPose) && [...visuals, ...plain].every(isSoundShape);
}

function areSound({ radius, track, width, maxSpeed, axle }: Wheels): boolean {
  return [radius, track, width, maxSpeed, axle.x, axle.y, axle.z].every(Number.isFinite);
}
