import { describe, expect, it } from "vitest";
import { robotFile } from "../../core/src/providers/robot/testing/robots.js";
import { simulate } from "./testing/simulate.js";

/** In mm/s². */
const G = 9806.65;
const CUBE = { name: "cube", box: { x: 30, y: 30, z: 30 } };
const POST = `limbs: [{ name: arm, links: [{ name: a, dh: [{ d: 60, a: 100 }] }] }]`;
const among = (objects, options = {}) => simulate(robotFile(POST), { objects, ...options });
/** A turn about y. */
const tilt = (degrees: number) => ({
  qw: Math.cos((degrees * Math.PI) / 360),
  qy: Math.sin((degrees * Math.PI) / 360),
});

describe("an object in MuJoCo", () => {
  it("is a device with its shape and its pose, falls freely, and is put back by a reset", async () => {
    const pose = { x: 300, y: -20, z: 2000, qx: 0.6, qz: 0.8 };
    const { after, call, read, client } = await among([{ ...CUBE, pose, color: [1, 0, 0] }]);
    const start = await read("cube");
    expect(start).toEqual({ ...pose, qw: 0, qy: 0 });
    const { type, tags } = (await client.listDevices()).devices.find(({ id }) => id === "cube");
    expect([type, JSON.parse(tags["bowler.shapes"])]).toMatchObject([
      "bowler.object",
      [{ kind: "box", size: CUBE.box, pose: { x: 0, z: 0, qw: 1 }, color: [1, 0, 0, 1] }],
    ]);
    // The integrator is ahead by half a step of 2 ms.
    expect((await after(500, "cube")).z).toBeCloseTo(2000 - (G * 0.5 * 0.502) / 2, 3);
    await call("board", "reset");
    expect(await read("cube")).toEqual(start);
  });

  it("starts clear of the ground, and rests there or on another at the height of its shape", async () => {
    const cases = [
      [{ box: { x: 40, y: 20, z: 10 } }, {}, 5],
      [{ box: { x: 40, y: 20, z: 10 } }, tilt(90), 20],
      [{ sphere: { radius: 12 } }, {}, 12],
      [{ cylinder: { radius: 15, length: 50 } }, {}, 25],
      [{ cylinder: { radius: 15, length: 50 } }, tilt(90), 15],
      [{ capsule: { radius: 8, length: 50 } }, tilt(90), 8],
    ];
    const { after, read, logs } = await among([
      ...cases.map(([shape, turn], at) => ({
        name: `o${at}`,
        ...shape,
        pose: { x: 300, y: 100 * at, ...turn },
      })),
      { name: "shelf", box: { x: 90, y: 90, z: 10 }, pose: { x: -300, z: 95 }, fixed: true },
      { ...CUBE, pose: { x: -300, z: 130 } },
      { ...CUBE, name: "top", mass: 0.5, pose: { x: -300, z: 170 } },
    ]);
    for (const time of [0, 3000]) {
      await after(time);
      for (const [at, [, , height]] of cases.entries())
        expect((await read(`o${at}`)).z, `o${at} at ${time}`).toBeCloseTo(height, 1);
    }
    const stack = await Promise.all(["shelf", "cube", "top"].map(read));
    expect(stack.map(({ z }) => z)).toEqual([95, expect.closeTo(115, 0), expect.closeTo(145, 0)]);
    expect(logs).toEqual([]);
  });

  const [sine, cosine] = [Math.sin(Math.PI / 9), Math.cos(Math.PI / 9)];
  it.each([
    ["sticks", { ...CUBE, friction: 0.38 }, 1, 0],
    ["slides", { ...CUBE, friction: 0.3 }, 1, sine - 0.3 * cosine],
    ["slides by the lower friction", CUBE, 0.1, sine - 0.1 * cosine],
    ["rolls", { name: "cube", sphere: { radius: 15 } }, 1, (5 / 7) * (sine - (0.1 / 15) * cosine)],
  ])("on a slope of 20°, whose tangent is 0.364, %s", async (_, object, friction, share) => {
    const { after } = await among([
      {
        name: "slope",
        box: { x: 4000, y: 200, z: 10 },
        fixed: true,
        friction,
        pose: { y: 500, z: 1000, ...tilt(20) },
      },
      { ...object, pose: { x: 20 * sine, y: 500, z: 1000 + 20 * cosine, ...tilt(20) } },
    ]);
    const distance = ((await after(1000, "cube")).x - 20 * sine) / cosine;
    const expected = (G * share) / 2;
    expect(Math.abs(distance - expected)).toBeLessThan(0.05 + 0.01 * expected);
  });

  it("is pushed by a link, which the ground that it gets does not jam, and lies on a fixed body", async () => {
    const { after, call, read } = await among([
      { name: "post", cylinder: { radius: 20, length: 80 }, friction: 0.1, pose: { y: 80 } },
      { ...CUBE, box: { x: 6, y: 6, z: 6 }, pose: { x: -15, y: -15, z: 30 } },
    ]);
    await call("arm", "set_joints", { a: 90, duration_ms: 2000 });
    expect((await after(2500)).a).toBeCloseTo(90, 2);
    expect((await read("post")).x).toBeCloseTo(-28, -1);
    expect((await read("cube")).z).toBeCloseTo(13, 1);
  });

  it("has a ground below it, or the one that is given, and leaves a mobile body its own pose", async () => {
    const table = { name: "table", box: { x: 99, y: 99, z: 400 }, pose: { z: -210 }, fixed: true };
    const cube = { ...CUBE, pose: { x: 300, z: 50 } };
    expect((await (await among([table, cube])).after(2000, "cube")).z).toBeCloseTo(-395, 1);
    expect((await (await among([cube], { ground_z: -50 })).after(1000, "cube")).z).toBeCloseTo(
      -35,
      1,
    );
    const mobile = await simulate(robotFile("body: { mobile: true }"), { objects: [cube] });
    expect(await mobile.after(500, "body")).toMatchObject({
      x: expect.closeTo(0),
      z: expect.closeTo(10, 0),
    });
  });

  it("earns a warning if it starts inside something", async () => {
    const { logs } = await among([{ ...CUBE, pose: { x: 50, z: 78 } }]);
    expect(logs).toEqual([
      'warn: the object "cube" and arm/a start 5.0 mm inside each other, and will be thrown apart',
    ]);
  });

  it.each([
    [{ cube: {} }, 'the option objects must be a list, found {"cube":{}}'],
    [[CUBE, "ball"], "objects[1] must be a mapping of name, box"],
    [[{ box: CUBE.box }], "objects[0]: name must be text, found nothing"],
    [[{ ...CUBE, colour: [] }], 'the object "cube" has no key "colour"; there are name, box'],
    [[{ name: "cube" }], 'the object "cube" must have exactly one of box, sphere, cylinder'],
    [[{ ...CUBE, sphere: { radius: 1 } }], "must have exactly one of"],
    [
      [{ ...CUBE, box: { x: 0.03 } }],
      '"cube": box.x must be a number from 1 to 1000000, found 0.03',
    ],
    [[{ ...CUBE, box: [1, 2, 3] }], '"cube": box must be a mapping of x, y, z, found [1,2,3]'],
    [[{ ...CUBE, pose: { z: NaN } }], /"cube": pose.z must be a number .* found NaN/],
    [[{ ...CUBE, pose: { qz: 45 } }], '"cube": pose: qw, qx, qy and qz must be a unit quaternion'],
    [[{ ...CUBE, mass: "20 g" }], /"cube": mass must be a number .* found "20 g"/],
    [[{ ...CUBE, friction: 0 }], '"cube": friction must be a number from 0.001 to 10, found 0'],
    [[{ ...CUBE, color: [255, 0, 0] }], '"cube": color[0] must be a number from 0 to 1, found 255'],
    [[{ ...CUBE, fixed: "yes" }], '"cube": fixed must be true or false, found "yes"'],
    [Array(51).fill(CUBE), "the option objects may list 50, found 51"],
    [[CUBE, CUBE], 'the object "cube" has the name of another object'],
    [[{ ...CUBE, name: "arm" }], 'the object "arm" has the name of a limb'],
    [[{ ...CUBE, name: "board" }], 'the object "board" has the name of a device that every robot'],
    [[{ ...CUBE, name: "a/b" }], 'the object "a/b" needs a name of up to 64 letters'],
  ])("is refused with the place of its fault: %#", async (objects, message) => {
    await expect(among(objects)).rejects.toThrow(message);
  });
});

describe("a gripper in MuJoCo", () => {
  const finger = (side: number) =>
    `kind: tool, jaw: prismatic, axis: { y: ${side} }, visuals: [{ box: { x: 20, y: 6, z: 20 }, pose: { y: ${3 * side} } }]`;
  /** Its jaws have no servo, so they close with 20 N, which the two fingers share. */
  const LIFT = `limbs:
  - name: arm
    root: { x: 200, z: 115 }
    links:
      - { name: lift, kind: prismatic, axis: { z: 1 }, visuals: [] }
      - { name: grip, limits: [0, 30], ${finger(1)} }
      - { name: other, mimic: { joint: grip }, ${finger(-1)} }`;

  async function lift(object, height: number) {
    const simulation = await simulate(robotFile(LIFT), {
      objects: [{ pose: { x: 200 }, ...object }],
    });
    for (const joints of [{ grip: 25 }, { lift: -100 }, { grip: 10 }, { lift: height - 100 }]) {
      await simulation.call("arm", "set_joints", { ...joints, duration_ms: 1000 });
      await simulation.after(1100);
    }
    return simulation;
  }

  it.each([
    CUBE,
    { name: "cube", sphere: { radius: 15 } },
    { name: "cube", cylinder: { radius: 15, length: 30 } },
    { ...CUBE, mass: 0.002 },
  ])("holds %j for 10 s without creep, and drops it when it opens", async (object) => {
    const { after, call, read } = await lift(object, 100);
    const held = await read("cube");
    expect(held.z).toBeCloseTo(115, 0);
    expect((await read("arm")).grip).toBeCloseTo(15, 0);
    expect((await after(10_000, "cube")).z).toBeCloseTo(held.z, 2);
    await call("arm", "set_joints", { grip: 25 });
    expect((await after(1000, "cube")).z).toBeCloseTo(15, 1);
  });

  it.each([
    [0.11, 16],
    [0.09, 15],
  ])(
    "with 20 N and a friction of %f has a weight of 2 N at a height of %i",
    async (friction, z) => {
      // A faster lift would shake loose what friction barely holds.
      const { after } = await lift({ ...CUBE, mass: 2000 / G, friction }, 1);
      expect((await after(2000, "cube")).z).toBeCloseTo(z, 1);
    },
  );
});
