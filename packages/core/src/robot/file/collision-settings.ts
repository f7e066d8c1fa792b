import type { Obstacle } from "@bowler-sdk/plugins";
import { compose, turnZTo } from "@bowler-sdk/plugins/geometry";
import * as z from "zod";
import type { SourceLocation } from "../../base/errors.js";
import { formatKeyPath, type KeyPath } from "../../base/files/document.js";
import { faultsError, type Fault } from "../../base/files/faults.js";
import { didYouMean } from "../../base/files/nearest.js";
import {
  collisionKeys,
  MAX_OBSTACLES,
  type CollisionKeys,
} from "../../model/shapes/collision-keys.js";
import type { CollisionSpec, ObstacleSpec } from "../../model/shapes/collision-keys.js";
import { describeColor, describeShape } from "./describe-solid.js";
import { UniqueNames } from "./unique-names.js";

/** What the moves of a robot are checked against. */
export interface CollisionSettings {
  readonly obstacles: readonly Obstacle[];
  /** Whether its parts are checked against each other. */
  readonly selfCollision: boolean;
  /** The pairs of parts that are not. */
  readonly ignoredPairs: readonly (readonly [string, string])[];
}

export const NO_COLLISION_CHECKS: CollisionSettings = {
  obstacles: [],
  selfCollision: false,
  ignoredPairs: [],
};

export interface CollisionContext {
  /** The file to which the paths of meshes are relative. */
  readonly file: string;
  readonly limbs: readonly { name: string; links: readonly { name: string }[] }[];
  readonly report: (path: KeyPath, message: string) => void;
}

/** Adds the keys of a robot file, or then those of a connection, to the settings so far. */
export function addCollisionKeys(
  before: CollisionSettings,
  { obstacles = [], self_collision: self }: CollisionSpec,
  context: CollisionContext,
): CollisionSettings {
  const { ignore = [] } = typeof self === "object" ? self : {};
  checkPairs(ignore, context);
  const taken = before.obstacles.map(({ name }) => name);
  obstacles.forEach(({ name }, index) => {
    if (name === undefined) return;
    if (taken.includes(name))
      context.report(["obstacles", index, "name"], `there is already an obstacle "${name}"`);
    taken.push(name);
  });
  if (before.obstacles.length + obstacles.length > MAX_OBSTACLES)
    context.report(["obstacles"], `with the robot file's, these are more than ${MAX_OBSTACLES}`);
  const names = new UniqueNames(taken);
  const added = obstacles.map((spec) => describeObstacle(spec, context.file, names));
  return {
    obstacles: [...before.obstacles, ...added],
    selfCollision: self === undefined ? before.selfCollision : self !== false,
    ignoredPairs: [...before.ignoredPairs, ...ignore],
  };
}

/** The settings of a robot file together with the keys of the connection at `location`. */
export function withConnection(
  ofFile: CollisionSettings,
  { obstacles, self_collision }: CollisionKeys,
  {
    location,
    ...robot
  }: Omit<CollisionContext, "report"> & {
    location: Required<Pick<SourceLocation, "file" | "key">>;
  },
): CollisionSettings {
  // The config has checked them. This gives them the type that has the defaults filled in.
  const spec = z.object(collisionKeys).parse({ obstacles, self_collision });
  const faults: Fault[] = [];
  const report = (path: KeyPath, message: string): void => {
    faults.push({
      message,
      location: { ...location, key: `${location.key}.${formatKeyPath(path)}` },
    });
  };
  const settings = addCollisionKeys(ofFile, spec, { ...robot, report });
  if (faults.length > 0) throw faultsError("CONFIG_INVALID", faults);
  return settings;
}

/** One without a name takes a free one from `names`. */
export function describeObstacle(spec: ObstacleSpec, file: string, names: UniqueNames): Obstacle {
  const { plane, pose, color } = spec;
  const shape = plane
    ? ({
        kind: "plane",
        pose: plane.normal ? compose(pose, turnZTo(plane.normal)) : pose,
        color: describeColor(color),
      } as const)
    : describeShape(spec, file);
  return { name: spec.name ?? names.take(shape.kind), ...shape };
}

function checkPairs(
  pairs: CollisionSettings["ignoredPairs"],
  { limbs, report }: CollisionContext,
): void {
  const links = limbs.flatMap((limb) => limb.links.map(({ name }) => `${limb.name}/${name}`));
  const parts = ["body", ...links];
  pairs.forEach((pair, index) => {
    const path = ["self_collision", "ignore", index];
    if (pair[0] === pair[1]) report(path, "expected two different parts");
    pair.forEach((name, side) => {
      if (parts.includes(name)) return;
      const hint = didYouMean(name, parts) || `; expected one of ${parts.join(", ")}`;
      report([...path, side], `there is no part "${name}"${hint}`);
    });
  });
}
