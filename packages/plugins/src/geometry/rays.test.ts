import { expect, test } from "vitest";
import { IDENTITY } from "./pose.js";
import { distanceAlongRay, echoReading, withMeshes } from "./rays.js";

const at = (pose) => ({ ...IDENTITY, ...pose });
const HALF = Math.SQRT1_2;
const LEFT = { qw: HALF, qz: HALF };
/** Takes z to -x. */
const FACING = { qw: HALF, qy: -HALF };
const box = { kind: "box", size: { x: 20, y: 40, z: 60 } };
const rod = { radius: 5, length: 30 };

test.each([
  ["a box", { ...box, pose: at({ x: 100 }) }, 90],
  ["a turned box", { ...box, pose: at({ x: 100, ...LEFT }) }, 80],
  ["a box behind", { ...box, pose: at({ x: -100 }) }, Infinity],
  ["a box beside", { ...box, pose: at({ x: 100, y: 21 }) }, Infinity],
  ["a box around it", { ...box, pose: IDENTITY }, 0],
  ["a sphere off its line", { kind: "sphere", radius: 5, pose: at({ x: 100, y: 3 }) }, 96],
  ["a sphere beside", { kind: "sphere", radius: 5, pose: at({ x: 100, y: 6 }) }, Infinity],
  ["a cylinder's side", { kind: "cylinder", ...rod, pose: at({ x: 100, y: 4 }) }, 97],
  ["a cylinder's end", { kind: "cylinder", ...rod, pose: at({ x: 100, ...FACING }) }, 85],
  ["a cylinder above", { kind: "cylinder", ...rod, pose: at({ x: 100, z: 18 }) }, Infinity],
  ["a capsule's round end", { kind: "capsule", ...rod, pose: at({ x: 100, z: 18 }) }, 96],
  ["a wall", { kind: "plane", pose: at({ x: 250, ...FACING }) }, 250],
  ["the floor", { kind: "plane", pose: at({ z: -10 }) }, Infinity],
])("measures %s", (_, obstacle, distance) => {
  expect(distanceAlongRay(IDENTITY, [obstacle])).toBeCloseTo(distance, 9);
});

test("looks along the sensor's x, and sees the nearest", () => {
  const boxes = [300, 200, 400].map((y) => ({ ...box, pose: at({ y }) }));
  expect(distanceAlongRay(at({ y: 50, ...LEFT }), boxes)).toBeCloseTo(130, 9);
});

test("measures a mesh from either side, and not one that could not be loaded", async () => {
  const positions = Float32Array.of(0, -10, -10, 20, 10, -10, 10, 0, 10);
  const mesh = { kind: "mesh", file: "wall.stl", pose: at({ x: 100 }) };
  const targets = await withMeshes([mesh], async () => ({ positions, indices: [0, 1, 2] }));
  expect(distanceAlongRay(IDENTITY, targets)).toBeCloseTo(110, 9);
  expect(distanceAlongRay(at({ x: 200, qw: 0, qz: 1 }), targets)).toBeCloseTo(90, 9);
  expect(distanceAlongRay(at({ x: 200 }), targets)).toBe(Infinity);
  expect(distanceAlongRay(at({ y: 6 }), targets)).toBe(Infinity);
  expect(distanceAlongRay(IDENTITY, await withMeshes([mesh], undefined))).toBe(Infinity);
});

test("has no echo from afar or while covered", () => {
  expect([0, 4000, 4001, Infinity].map(echoReading)).toEqual([{}, { value: 4000 }, {}, {}]);
});
