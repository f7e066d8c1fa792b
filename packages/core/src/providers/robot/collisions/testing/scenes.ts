import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { planRobotFile } from "../../load-robot.js";
import { findLocalPlugin } from "../../plan/robot-plugins.js";
import { robotFile } from "../../testing/robots.js";
import { Scene } from "../scene.js";

/** Two rods of radius 8 that turn in a level plane, 50 mm up. Straight, they reach x = 200. */
export const PLANAR = `limbs:
  - name: arm
    root: { z: 50 }
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-170, 170] }
      - { name: elbow, dh: [{ a: 100 }], limits: [-170, 170] }`;

/** A path through these rows of joints, which are 100 ms apart. */
export function pathOf(rows: number[][], { limb = "arm", bodyPose = IDENTITY } = {}) {
  const timesMs = Float64Array.from(rows, (_, index) => 100 * index);
  return { limb, bodyPose, timesMs, joints: Float64Array.from(rows.flat()) };
}

export const planOf = (text: string, files = {}) =>
  planRobotFile(robotFile(text, [], files), findLocalPlugin);

/** Finds the first contact on a path, in this thread. */
export async function sceneOf(text: string, files = {}) {
  const { description, collisions } = await planOf(text, files);
  const scene = new Scene({ ...description, ...collisions });
  await scene.use(collisions.obstacles);
  return (rows: number[][], options = {}) => scene.firstContact(pathOf(rows, options));
}

/** An OBJ file whose triangles use all these corners. */
export function objOf(corners: number[][]) {
  const faces = corners.slice(2).map((_, at) => `f ${at + 1} ${at + 2} ${at + 3}`);
  return [...corners.map((corner) => `v ${corner.join(" ")}`), ...faces, ""].join("\n");
}

/** The corners of a box around the origin. */
export const boxCorners = (x: number, y: number, z: number) =>
  [-x, x].flatMap((a) => [-y, y].flatMap((b) => [-z, z].map((c) => [a / 2, b / 2, c / 2])));
