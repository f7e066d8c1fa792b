import { describe, expect, it } from "vitest";
import { boxStl } from "../../../test/support/meshes.js";
import { near } from "../../../test/support/near.js";
import { robotFile, UNO } from "../../core/src/providers/robot/testing/robots.js";
import { simulate } from "./testing/simulate.js";

const DEGREES = 180 / Math.PI;
const MM_PER_TICK = (2 * Math.PI * 33) / 360;
const MOTORS = ["type: dc_motor, pins: [5, 7]", "type: dc_motor, pins: [6, 8]"];
const BRAKING = [
  "type: dc_motor, pins: [5, 7, 9], settings: { stop: brake }",
  "type: dc_motor, pins: [6, 8, 10], settings: { stop: brake, reversed: true }",
];
const SERVOS = [
  "type: continuous_servo, pin: 5",
  "type: continuous_servo, pin: 6, settings: { reversed: true }",
];
const ARM = `limbs: [{ name: arm, root: { z: 40 }, links: [{ name: a, dh: [{ a: 120 }], mass: 0.1 }] }]`;
const TURNED_ARM = ARM.replace("mass", "limits: [90, 120], mass");
/** Its near face is at x = 500. */
const WALL = { name: "wall", box: { x: 20, y: 2000, z: 200 }, pose: { x: 510, z: 100 } };

async function rover({
  body = "size: { x: 160, y: 120, z: 30 }",
  wheels = "max_speed: 300",
  motors = MOTORS,
  more = "",
  sonar = "pose: { x: 80 }",
  options = {},
} = {}) {
  const sides = `left: { motor: left, encoder: left_ticks, ticks_per_turn: 360 },
    right: { motor: right, encoder: right_ticks, ticks_per_turn: -360 }`;
  const head = `body: { mobile: true, ${body}, wheels: { radius: 33, track: 160, ${wheels}, ${sides} } }`;
  const resources = [
    `name: left, ${motors[0]}`,
    `name: right, ${motors[1]}`,
    "name: left_ticks, type: encoder, pins: [2, 3]",
    "name: right_ticks, type: encoder, pins: [11, 12]",
    `name: sonar, type: ultrasonic, pin: 4, ${sonar}`,
  ];
  const files = { "wall.stl": boxStl([20, 2000, 200]) };
  const robot = await simulate(robotFile([UNO, head, more].join("\n"), resources, files), options);
  /** Where the body truly is after that time. */
  async function truth(milliseconds = 2) {
    const all = await robot.after(milliseconds, "body");
    const [x, y, z, qw, qx, qy, qz] = ["x", "y", "z", "qw", "qx", "qy", "qz"].map(
      (part) => all[`true_${part}`],
    );
    const tilt = 2 * Math.asin(Math.hypot(qx, qy)) * DEGREES;
    return { x, y, z, tilt, heading: Math.atan2(2 * qw * qz, qw * qw - qz * qz) * DEGREES };
  }
  return {
    ...robot,
    truth,
    value: async (device: string) => (await robot.read(device)).value,
    async power(left: number, right = left) {
      await robot.call("left", "set", { value: left });
      await robot.call("right", "set", { value: right });
    },
    place: (obstacle: object) =>
      robot.call("body", "set_obstacle", { obstacle: JSON.stringify(obstacle) }),
  };
}

describe("a rover in MuJoCo", () => {
  it("stands level on its wheels, and stays where it is", async () => {
    const { truth, value, logs } = await rover();
    expect(await truth(5000)).toMatchObject({
      x: near(0, 0.1),
      z: near(33, 0.1),
      tilt: near(0, 0.1),
    });
    expect([await value("left_ticks"), await value("right_ticks"), logs]).toEqual([0, 0, []]);
  });

  it.each([
    ["DC motors", {}, 100, 300],
    ["DC motors, one reversed", { motors: BRAKING }, -50, -150],
    ["servos, one reversed", { motors: SERVOS }, 100, 300],
    ["little power", {}, 2, 6],
    ["40 kg", { body: "mass: 40, size: { x: 200, y: 120, z: 30 }" }, 100, 300],
    ["20 g and no size", { body: "mass: 0.02" }, 100, 300],
    ["fast wheels at the back", { wheels: "max_speed: 1500, axle: { x: -50 }" }, 100, 1500],
    ["long time steps", { options: { timestep_ms: 5 } }, 100, 300],
    ["an arm", { more: ARM }, 100, 300],
    [
      "a caster of its own",
      { body: "visuals: [{ sphere: { radius: 8 }, pose: { x: 60, z: -25 } }]" },
      100,
      300,
    ],
  ])(
    "with %s rolls at the speed for its power, and counts it",
    async (_, parts, percent, speed) => {
      const { power, truth, value, logs } = await rover(parts);
      await power(percent);
      const { x: before } = await truth(2000);
      const { x, ...rest } = await truth(1000);
      expect((x - before) / speed).toEqual(near(1, 0.01));
      expect(rest).toMatchObject({ y: near(0, 1), tilt: near(0, 0.2) });
      const ticks = near(x / MM_PER_TICK, 1 + Math.abs(x / MM_PER_TICK) / 100);
      expect([await value("left_ticks"), -(await value("right_ticks"))]).toEqual([ticks, ticks]);
      expect(logs).toEqual([]);
    },
  );

  it("moves its arm while it drives", async () => {
    const { call, power, read, truth } = await rover({ more: ARM });
    await power(50);
    for (let a = 1; a <= 90; a++) {
      await call("arm", "set_joints", { a });
      await truth(20);
    }
    expect(await truth(200)).toMatchObject({ x: near(290, 10), tilt: near(0, 0.2) });
    expect((await read("arm")).a).toEqual(near(90, 0.1));
  });

  it("turns left about its axle by as much as its wheels roll", async () => {
    const { power, truth, value } = await rover({ wheels: "max_speed: 300, axle: { x: -40 }" });
    await power(-40, 40);
    const { x, y, heading } = await truth(1200);
    const rolled =
      (-((await value("left_ticks")) + (await value("right_ticks"))) / 2) * MM_PER_TICK;
    expect(heading).toBeGreaterThan(90);
    expect(heading).toEqual(near((rolled / 80) * DEGREES, 1));
    // The mass in front of the axle pulls outwards, so the motors give way a little.
    const [cos, sin] = [Math.cos(heading / DEGREES), Math.sin(heading / DEGREES)];
    expect([x - 40 * cos, y - 40 * sin]).toEqual([near(-40, 4), near(0, 4)]);
  });

  it.each([
    // At 0.1 g, 300 mm/s takes 46 mm to lose.
    ["coasts", MOTORS, near(46, 2)],
    ["brakes", BRAKING, near(14, 2)],
    ["has servos", SERVOS, near(14, 2)],
  ])("that %s rolls on a little when it is made safe", async (_, motors, distance) => {
    const { call, power, truth } = await rover({ motors });
    await power(100);
    const { x } = await truth(1000);
    await call("body", "safe_state");
    const stopped = await truth(500);
    expect(stopped.x - x).toEqual(distance);
    expect((await truth(1000)).x).toEqual(near(stopped.x, 0.05));
  });

  it("moves by friction alone, so on ice its wheels count more than it goes", async () => {
    const { power, truth, value } = await rover({ options: { friction: 0.01 } });
    await power(100);
    // 0.01 g for a second gives 49 mm.
    expect((await truth(1000)).x).toEqual(near(45, 5));
    expect((await value("left_ticks")) * MM_PER_TICK).toBeGreaterThan(250);
  });

  it("says so if its body keeps its wheels off the ground", async () => {
    const { logs } = await rover({ body: "size: { x: 100, y: 100, z: 80 }" });
    expect(logs).toEqual([
      expect.stringMatching(/^warn: the body reaches 7.00 mm below its wheels/),
    ]);
  });

  it.each([
    ["coasting motors", {}],
    ["servos", { motors: SERVOS }],
    ["an arm", { more: ARM }],
  ])("with %s closes a square that it drives by odometry", async (_, parts) => {
    const { after, call, read, truth } = await rover(parts);
    async function approach(key: string, most: number, remaining: (pose) => number) {
      for (let left = remaining(await read("body")); Math.abs(left) > 0.5;) {
        await call("body", "drive", { [key]: Math.max(-most, Math.min(most, 3 * left)) });
        left = remaining(await after(60, "body"));
      }
      await call("body", "drive", {});
      await after(200, "body");
    }
    for (const heading of [90, 180, 270, 360]) {
      const start = await read("body");
      await approach("speed", 200, ({ x, y }) => 500 - Math.hypot(x - start.x, y - start.y));
      await approach("turn", 90, (pose) => ((heading - pose.heading + 180) % 360) - 180);
      if (heading === 180)
        expect(await truth()).toMatchObject({ x: near(500, 25), y: near(500, 25) });
    }
    const end = await truth();
    expect(Math.hypot(end.x, end.y)).toBeLessThan(0.05 * 500);
  });
});

describe("an obstacle in MuJoCo", () => {
  it.each([
    ["box", WALL],
    ["plane", { name: "wall", plane: { normal: { x: -1 } }, pose: { x: 500 } }],
    ["cylinder", { name: "post", cylinder: { radius: 300, length: 200 }, pose: { x: 800 } }],
    ["mesh", { name: "wall", mesh: "wall.stl", pose: { x: 500, y: -1000 } }],
  ])("that is a %s is measured, and stops a rover at full power", async (_, obstacle) => {
    const more = `obstacles: [${JSON.stringify(obstacle)}]`;
    const { power, truth, value } = await rover({ more, sonar: "pose: { x: 60 }" });
    expect(await value("sonar")).toEqual(near(440, 0.1));
    await power(100);
    expect(await truth(2500)).toMatchObject({ x: near(420, 1), tilt: near(0, 1) });
    expect(await value("sonar")).toEqual(near(20, 1));
  });

  it("does not turn over a rover whose tyres reach further than its body", async () => {
    const { place, power, truth } = await rover({ body: "mass: 0.3" });
    await place(WALL);
    await power(100);
    expect(await truth(4000)).toMatchObject({ x: near(450, 5), tilt: near(0, 1) });
  });

  it("may be the floor, and stops a crate that a rover pushes", async () => {
    const crate = {
      name: "crate",
      box: { x: 60, y: 60, z: 60 },
      pose: { x: 200, z: 30 },
      mass: 0.05,
    };
    const more = `obstacles: [{ plane: {} }, ${JSON.stringify(WALL)}]`;
    const { power, read, truth, logs } = await rover({ more, options: { objects: [crate] } });
    await power(100);
    expect(await truth(3000)).toMatchObject({ x: near(360, 1), tilt: near(0, 1) });
    expect([(await read("crate")).x, logs]).toEqual([near(470, 1), []]);
  });

  it("comes and goes while a rover drives, and outlasts a reset", async () => {
    const options = {
      objects: [{ name: "ball", sphere: { radius: 10 }, pose: { y: 500, z: 10 } }],
    };
    const { call, place, power, read, signals, truth, value } = await rover({
      more: TURNED_ARM,
      options,
    });
    expect(await signals("sonar")).toMatchObject([{ quality: "UNKNOWN" }]);
    await power(100);
    const { x } = await truth(500);
    await place(WALL);
    expect((await truth(100)).x).toEqual(near(x + 30, 0.5));
    expect((await truth(2000)).x).toEqual(near(420, 1));
    expect([(await read("arm")).a, (await read("ball")).y]).toEqual([
      near(90, 0.1),
      near(500, 0.1),
    ]);

    await call("board", "reset");
    expect(await truth(500)).toMatchObject({ x: near(0, 0.1), z: near(33, 0.1) });
    expect([await value("left_ticks"), await value("sonar")]).toEqual([0, near(420, 0.2)]);
    await call("body", "remove_obstacle", { name: "wall" });
    await power(100);
    expect((await truth(2500)).x).toBeGreaterThan(700);
  });

  it("is named in the log if it is put into a rover", async () => {
    const { place, logs } = await rover();
    await place({ ...WALL, pose: { x: 85, z: 100 } });
    expect(logs).toEqual([expect.stringMatching(/obstacle "wall" and body start 5.0 mm inside/)]);
  });

  it("is not solid for a robot without wheels", async () => {
    const shelf = "{ name: shelf, box: { x: 200, y: 200, z: 10 }, pose: { z: 100 } }";
    const head = `body: { mobile: true, pose: { z: 200 } }\nobstacles: [${shelf}]`;
    const { after } = await simulate(robotFile(head));
    expect((await after(1000, "body")).z).toBeCloseTo(10, 0);
  });
});

describe("an ultrasonic sensor in MuJoCo", () => {
  it("looks along its link, and measures an object that moves", async () => {
    const box = { name: "crate", box: { x: 100, y: 100, z: 200 }, pose: { y: 400, z: 600 } };
    const robot = await rover({
      more: TURNED_ARM,
      sonar: "attach: arm/a",
      options: { objects: [box] },
    });
    expect(await robot.after(150, "sonar")).toEqual({});
    expect(await robot.after(1500, "sonar")).toEqual({ value: near(230, 1) });
  });

  it("reads what the option inputs gives", async () => {
    const { value } = await rover({ options: { inputs: { sonar: 123 } } });
    expect(await value("sonar")).toBe(123);
  });
});
