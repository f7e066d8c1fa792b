// The checks against distances that have a formula, with the kinematics of tips for the poses.
import { join } from "node:path";
import { compose, IDENTITY, invert, place, rotate } from "@bowler-sdk/plugins/geometry";
import fc from "fast-check";
import { expect, it } from "vitest";
import { tempFolder } from "../../../../../../test/support/files.js";
import { tipPose } from "../../../robot/kinematics/forward.js";
import { Distances } from "./distances.js";
import { Scene } from "./scene.js";
import { SolidLoader } from "./solid.js";
import { boxCorners, objOf, pathOf } from "./testing/scenes.js";

const between = (min, max) =>
  fc.noBias(fc.integer({ min: min * 1000, max: max * 1000 })).map((value) => value / 1000);
const vector = (min, max) =>
  fc.record({ x: between(min, max), y: between(min, max), z: between(min, max) });
const anyTurn = fc.tuple(between(0.01, 1), vector(-1, 1)).map(([w, { x, y, z }]) => {
  const norm = Math.hypot(w, x, y, z);
  return { qw: w / norm, qx: x / norm, qy: y / norm, qz: z / norm };
});
// Faces that are exactly parallel are where such algorithms go wrong.
const turn = fc.oneof(anyTurn, fc.constant({ qw: 1, qx: 0, qy: 0, qz: 0 }));
const pose = (reach) => fc.tuple(vector(-reach, reach), turn).map(([at, by]) => ({ ...at, ...by }));

/** The mesh is a box too: a cube of 1 mm that is off its origin, and `scale` gives its size. */
function anyShape(reach) {
  const corners = boxCorners(1, 1, 1).map(([x, y, z]) => [x + 0.5, y, z]);
  const file = join(tempFolder({ "cube.obj": objOf(corners) }), "cube.obj");
  const round = { radius: between(1, 50), length: between(1, 150) };
  const scale = fc.constantFrom({ x: 90, y: 20, z: 50 }, { x: -0.5, y: 120, z: 80 });
  const of = (kind, keys) => fc.record({ kind: fc.constant(kind), pose: pose(reach), ...keys });
  return fc.oneof(
    of("box", { size: vector(0.5, 150) }),
    of("sphere", { radius: round.radius }),
    of("cylinder", round),
    of("capsule", round),
    of("mesh", { file: fc.constant(file), scale }),
    of("plane", {}),
  );
}

/** The signed distance of a point from a shape. */
function distanceFrom(shape, point) {
  const { x, y, z } = place(invert(shape.pose), point);
  const beyond = (...excess) =>
    Math.hypot(...excess.map((one) => Math.max(one, 0))) + Math.min(Math.max(...excess), 0);
  const box = (size, middle) =>
    beyond(
      Math.abs(x - middle) - Math.abs(size.x) / 2,
      Math.abs(y) - size.y / 2,
      Math.abs(z) - size.z / 2,
    );
  const along = Math.abs(z) - shape.length / 2;
  return {
    plane: () => z,
    sphere: () => Math.hypot(x, y, z) - shape.radius,
    capsule: () => Math.hypot(x, y, Math.max(along, 0)) - shape.radius,
    cylinder: () => beyond(Math.hypot(x, y) - shape.radius, along),
    box: () => box(shape.size, 0),
    mesh: () => box(shape.scale, shape.scale.x / 2),
  }[shape.kind]();
}

/** How far a shape reaches in a direction. */
function reachOf(shape, direction) {
  const { x, y, z } = rotate(invert(shape.pose), direction);
  const box = (size) => (Math.abs(x * size.x) + Math.abs(y * size.y) + Math.abs(z * size.z)) / 2;
  const own = {
    sphere: () => shape.radius,
    capsule: () => shape.radius + (Math.abs(z) * shape.length) / 2,
    cylinder: () => Math.hypot(x, y) * shape.radius + (Math.abs(z) * shape.length) / 2,
    box: () => box(shape.size),
    mesh: () => box(shape.scale) + (x * shape.scale.x) / 2,
  }[shape.kind]();
  return own + shape.pose.x * direction.x + shape.pose.y * direction.y + shape.pose.z * direction.z;
}

async function measure(loader, ...shapes) {
  const solids = await Promise.all(shapes.map((shape) => loader.load("it", shape)));
  const distances = await Distances.of(new Set(solids.flatMap(({ hull }) => hull ?? [])));
  const found = distances.between(...solids.map((solid) => ({ solid, frame: IDENTITY })));
  distances.dispose();
  return found;
}

it("measures from a ball to every shape, inside it too", async () => {
  const loader = new SolidLoader();
  const property = fc.asyncProperty(
    anyShape(60),
    pose(60),
    between(1, 30),
    async (shape, at, radius) => {
      const found = await measure(loader, { kind: "sphere", radius, pose: at }, shape);
      expect(found).toBeCloseTo(distanceFrom(shape, at) - radius, 2);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 120 });
});

it("measures from every shape to a plane, and to the top of a box of 100 m", async () => {
  const loader = new SolidLoader();
  const bounded = anyShape(60).filter(({ kind }) => kind !== "plane");
  const property = fc.asyncProperty(bounded, pose(60), fc.boolean(), async (shape, at, isPlane) => {
    const down = rotate(at, { x: 0, y: 0, z: -1 });
    const height = at.x * down.x + at.y * down.y + at.z * down.z - reachOf(shape, down);
    const size = { x: 1e5, y: 1e5, z: 2000 };
    const floor = isPlane
      ? { kind: "plane", pose: at }
      : { kind: "box", size, pose: compose(at, { ...IDENTITY, z: -1000 }) };
    expect(await measure(loader, shape, floor)).toBeCloseTo(height, 2);
  });
  await fc.assert(property, { seed: 2, numRuns: 120 });
});

it("refuses just those paths on which a ball at the tip of any arm meets any shape", async () => {
  const STEPS = 600;
  const row = fc.record({
    d: between(-60, 60),
    theta: between(-180, 180),
    a: between(0, 80),
    alpha: between(-180, 180),
  });
  const link = fc.record({
    kind: fc.constantFrom("revolute", "revolute", "prismatic", "tool"),
    dh: fc.tuple(row),
  });
  const joints = fc.array(between(-120, 120), { minLength: 3, maxLength: 3 });
  const seen = { free: 0, refused: 0 };
  const property = fc.asyncProperty(
    fc.tuple(link, link, link),
    fc.tuple(joints, joints, joints),
    fc.tuple(anyShape(40), between(0.2, 1.8), pose(100), between(0.5, 10)),
    async (links, rows, [shape, near, bodyPose, radius]) => {
      const ball = { kind: "sphere", radius, pose: IDENTITY };
      const limb = {
        name: "arm",
        root: IDENTITY,
        links: links.map((one, at) => ({
          ...one,
          name: `j${at}`,
          collision: at === 2 ? [ball] : [],
        })),
      };
      const tipAt = (at) => {
        const from = Math.min(Math.floor(at), 1);
        const values = rows[from].map(
          (value, j) => value + (at - from) * (rows[from + 1][j] - value),
        );
        return tipPose(limb, values, bodyPose);
      };
      const obstacle = { ...shape, name: "it", pose: compose(tipAt(near), shape.pose) };
      const gapAt = (at) => distanceFrom(obstacle, tipAt(at)) - radius;
      fc.pre(gapAt(0) > 0.2);
      const body = { pose: IDENTITY, collision: [] };
      const scene = new Scene({ body, limbs: [limb], selfCollision: false, ignoredPairs: [] });
      await scene.use([obstacle]);

      const contact = scene.firstContact(pathOf(rows, { bodyPose }));
      const freeUntil = contact ? contact.timeMs / 100 : 2;
      const gaps = Array.from({ length: STEPS + 1 }, (_, step) =>
        gapAt((freeUntil * step) / STEPS),
      );
      expect(Math.min(...gaps)).toBeGreaterThan(0.045);
      seen[contact ? "refused" : "free"]++;
      if (!contact) return;
      expect(gapAt(freeUntil)).toBeLessThan(0.105);
      expect(Math.abs(distanceFrom(obstacle, contact.point))).toBeLessThan(0.1);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 120 });
  expect(Math.min(seen.free, seen.refused)).toBeGreaterThan(25);
});
