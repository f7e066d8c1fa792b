import { IDENTITY } from "@bowler-sdk/plugins/geometry";
import { describe, expect, it } from "vitest";
import { objOf, PLANAR, sceneOf } from "./testing/scenes.js";

const among = (obstacles: string, files = {}) =>
  sceneOf(`${PLANAR}\nobstacles: [${obstacles}]`, files);
const degrees = (radians: number) => (radians * 180) / Math.PI;
/** A ball of radius 5 that slides along z. */
const SLIDER = `limbs: [{ name: arm, links: [{ name: slide, kind: prismatic, dh: [{}], radius: 5 }] }]`;

describe("an obstacle", () => {
  it("is found between two rows, however thin it is", async () => {
    const check = await among(
      "{ name: foil, box: { x: 0.001, y: 20, z: 20 }, pose: { y: 160, z: 50 } }",
    );
    // The rod's side meets the foil's inner edge.
    const angle = degrees(Math.acos(8 / 150));
    expect(
      check([
        [0, 0],
        [170, 0],
      ]),
    ).toEqual({
      part: "arm/elbow",
      other: "foil",
      point: { x: expect.closeTo(0, 0), y: expect.closeTo(150, 1), z: expect.closeTo(50, 1) },
      timeMs: expect.closeTo((100 * angle) / 170, 1),
      isDeeper: false,
    });
    expect(
      check([
        [0, 0],
        [angle - 0.1, 0],
      ]),
    ).toBeUndefined();
    expect(
      check([
        [0, 120],
        [170, 120],
      ]),
    ).toBeUndefined();
  });

  it("is found on a path that ends where it began, among 20,000 rows", async () => {
    const check = await among("{ sphere: { radius: 5 }, pose: { y: 150, z: 50 } }");
    const rows = Array.from({ length: 20_000 }, (_, row) => [row === 15_000 ? 120 : 0, 0]);
    expect(check(rows).timeMs / 100).toBeCloseTo(14_999.7, 1);
  });

  it("that is met first is the one named", async () => {
    const ball = (name, y) => `{ name: ${name}, sphere: { radius: 5 }, pose: { y: ${y}, z: 50 } }`;
    const check = await among(`${ball("left", 150)}, ${ball("right", -150)}`);
    expect(
      check([
        [120, 0],
        [-120, 0],
      ]).other,
    ).toBe("left");
    expect(
      check([
        [-120, 0],
        [120, 0],
      ]).other,
    ).toBe("right");
  });

  it("may be a plane that faces any way", async () => {
    const check = await among("{ plane: { normal: { y: -1 } }, pose: { y: 108 } }");
    expect(
      check([
        [0, 0],
        [29.9, 0],
        [-170, 0],
      ]),
    ).toBeUndefined();
    expect(
      check([
        [0, 0],
        [30.1, 0],
      ]),
    ).toMatchObject({ other: "plane", point: { y: expect.closeTo(108, 0) } });
  });

  it("stays in the world while the body moves", async () => {
    const check = await among("{ sphere: { radius: 5 }, pose: { x: 1000, y: 150, z: 50 } }");
    const swing = [
      [0, 0],
      [120, 0],
    ];
    expect(check(swing)).toBeUndefined();
    expect(check(swing, { bodyPose: { ...IDENTITY, x: 1000 } }).point.x).toBeCloseTo(1005, 0);
  });

  it("is met by a nested limb that is only carried, and by a jaw", async () => {
    const check = await sceneOf(`${PLANAR}
  - name: hand
    attach: arm/elbow
    links:
      - name: finger
        kind: tool
        jaw: prismatic
        origin: { x: 50 }
        axis: { z: 1 }
obstacles:
  - { name: post, sphere: { radius: 5 }, pose: { y: 250, z: 50 } }
  - { name: lamp, sphere: { radius: 5 }, pose: { x: 250, z: 100 } }`);
    expect(
      check([
        [0, 0, 0],
        [120, 0, 0],
      ]),
    ).toMatchObject({ part: "hand/finger", other: "post" });
    expect(
      check([
        [0, 0, 0],
        [0, 0, 36.8],
      ]),
    ).toBeUndefined();
    expect(
      check([
        [0, 0, 0],
        [0, 0, 37],
      ]),
    ).toMatchObject({ part: "hand/finger", other: "lamp" });
  });
});

describe("a mesh", () => {
  it("is as large as its furthest corner, where a cut-down hull is not", async () => {
    // A disc that stands on its edge, turned so that its top is between the hull's directions.
    const rim = Array.from({ length: 720 }, (_, step) => (step * Math.PI) / 360);
    const disc = objOf(rim.map((angle) => [500 * Math.cos(angle), 0, 500 * Math.sin(angle)]));
    const check = await sceneOf(
      `${SLIDER}\nobstacles: [{ mesh: disc.obj, pose: { qw: 0.998135, qy: 0.061049 } }]`,
      { "disc.obj": disc },
    );
    expect(check([[600], [505.2]])).toBeUndefined();
    expect(check([[600], [505]])).toMatchObject({ other: "mesh" });
  });

  it("counts as its convex hull", async () => {
    const corners = [
      [-50, 0, 100],
      [-49, 1, 100],
      [-50, 1, 100],
      [50, 0, 100],
      [49, 1, 100],
      [50, 1, 100],
    ];
    const apart = `${corners.map((corner) => `v ${corner.join(" ")}`).join("\n")}\nf 1 2 3\nf 4 5 6\n`;
    const check = await sceneOf(`${SLIDER}\nobstacles: [{ mesh: two.obj }]`, { "two.obj": apart });
    expect(check([[50], [150]]).point.z).toBeCloseTo(100, 0);
  });

  it("of a part that is missing fails the load, as no plain shape is safe", async () => {
    const robot = `body: { visuals: [{ mesh: gone.stl }] }\n${PLANAR}\nself_collision: true`;
    await expect(sceneOf(robot)).rejects.toMatchObject({
      code: "MESH_NOT_FOUND",
      message: expect.stringMatching(/^body cannot be checked for collisions: .*gone.stl/),
    });
  });
});

describe("a robot that starts in contact", () => {
  const onFloor = () => sceneOf(`${SLIDER}\nobstacles: [{ name: floor, plane: {} }]`);

  it("may move away, but not deeper", async () => {
    const check = await onFloor();
    expect(check([[2], [3]])).toBeUndefined();
    expect(check([[2], [100]])).toBeUndefined();
    expect(check([[2], [1]])).toMatchObject({ part: "arm/slide", other: "floor", isDeeper: true });
    expect(check([[2], [1.8], [100]])).toMatchObject({ isDeeper: true });
  });

  it("cannot creep in by small moves, or leave and come back", async () => {
    const check = await onFloor();
    expect(check([[2], [1.99]])).toMatchObject({ isDeeper: true });
    expect(check([[-20], [6], [0]])).toMatchObject({ isDeeper: false });
  });

  it("cannot pass through a thin wall that it leans on", async () => {
    const wall = "{ box: { x: 99, y: 99, z: 0.01 }, pose: { z: 100 } }";
    const check = await sceneOf(`${SLIDER}\nobstacles: [${wall}]`);
    expect(check([[96], [200]])).toMatchObject({ isDeeper: true });
    expect(check([[96], [50]])).toBeUndefined();
  });

  it("moves its other joints, and slides at the same depth", async () => {
    const pinned = await among("{ sphere: { radius: 10 }, pose: { x: 50, y: 15, z: 50 } }");
    expect(
      pinned([
        [0, 0],
        [0, -120],
      ]),
    ).toBeUndefined();
    const sunk = await among("{ plane: {}, pose: { z: 45 } }");
    expect(
      sunk([
        [-10, 0],
        [10, 30],
      ]),
    ).toBeUndefined();
  });
});

describe("a move from an unknown start", () => {
  it("is judged by its end, and only for the parts that it moves", async () => {
    const check = await sceneOf(`${PLANAR}
  - { name: other, root: { z: 200 }, links: [{ name: rod, dh: [{ a: 100 }] }] }
obstacles:
  - { name: post, sphere: { radius: 5 }, pose: { y: 150, z: 50 } }
  - { name: lamp, sphere: { radius: 5 }, pose: { x: 80, z: 200 } }
  - { name: water, plane: {}, pose: { z: 45 } }`);
    expect(check([[120, 0, 0]])).toBeUndefined();
    expect(check([[90, 0, 0]])).toMatchObject({ other: "post", timeMs: undefined });
    expect(check([[90, 0, 0]], { limb: "other" })).toMatchObject({ other: "lamp" });
  });
});

describe("self-collision", () => {
  const THREE = `${PLANAR}\n      - { name: wrist, dh: [{ a: 120 }] }`;
  const FOLD = [
    [0, 0, 0],
    [0, 120, 150],
  ];
  const gripper = (second: string, setting: string) =>
    sceneOf(`limbs:
  - name: arm
    root: { z: 50 }
    links:
      - { name: left, kind: tool, jaw: prismatic, origin: {}, axis: { y: 1 }, limits: [0, 40] }
      - { name: right, kind: tool, jaw: prismatic, origin: {}, axis: { y: -1 }, limits: [-40, 40], ${second} }
self_collision: ${setting}`);

  it("is checked only if asked for", async () => {
    const [on, off] = [await sceneOf(`${THREE}\nself_collision: true`), await sceneOf(THREE)];
    expect(on(FOLD)).toMatchObject({ part: "arm/wrist", other: "arm/base" });
    expect(off(FOLD)).toBeUndefined();
  });

  it("leaves out neighbours, and parts that always overlap", async () => {
    const check = await sceneOf(`limbs:
  - name: arm
    root: { z: 300 }
    links:
      - { name: upper, dh: [{ a: 100 }] }
      - { name: yaw, dh: [{ alpha: 90 }] }
      - { name: lower, dh: [{ a: 100 }], collision: [{ box: { x: 130, y: 30, z: 20 }, pose: { x: -55 } }] }
self_collision: true`);
    expect(
      check([
        [0, 0, 0],
        [90, 170, 20],
      ]),
    ).toBeUndefined();
  });

  it("is checked between limbs", async () => {
    const check = await sceneOf(`${PLANAR}
  - { name: other, root: { y: 250, z: 50 }, links: [{ name: rod, dh: [{ a: 100 }] }] }
self_collision: true`);
    expect(
      check([
        [0, 0, 0],
        [170, 0, 0],
      ]),
    ).toBeUndefined();
    expect(
      check([
        [0, 0, 0],
        [180, 0, -180],
      ]),
    ).toMatchObject({ part: "other/rod", other: "arm/elbow" });
  });

  it("leaves out the pairs that the user names", async () => {
    const close = [
      [40, 40],
      [0, 0],
    ];
    const mimic = "mimic: { joint: left }";
    expect((await gripper(mimic, "true"))(close)).toMatchObject({
      part: "arm/right",
      other: "arm/left",
    });
    expect((await gripper(mimic, "{ ignore: [[arm/left, arm/right]] }"))(close)).toBeUndefined();
  });

  it("knows that a mimic keeps two parts overlapping", async () => {
    const wobble = [
      [10, -15],
      [10, -10],
    ];
    expect(
      (await gripper("mimic: { joint: left, multiplier: -1 }", "true"))(wobble),
    ).toBeUndefined();
    expect((await gripper("", "true"))(wobble)).toMatchObject({ isDeeper: true });
  });
});

it("refuses a path that is not made of numbers", async () => {
  const check = await among("{ plane: {} }");
  expect(() =>
    check([
      [0, 0],
      [NaN, 0],
    ]),
  ).toThrow(/not a finite number/);
  expect(() => check([[0], [1]])).toThrow(/rows of 2 joints/);
});
