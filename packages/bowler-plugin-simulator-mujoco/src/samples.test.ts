// Other people's URDF files in physics.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import loadMujoco from "@mujoco/mujoco";
import { compose } from "@bowler-sdk/plugins/geometry";
import { describeRobot, importRobot, solveTip, tipPose } from "bowler-sdk/robot";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { expectSamePose } from "../../../test/robots/poses.js";
import { tempFolder } from "../../../test/support/files.js";
import { describeWith, samplePath, samples } from "../../../test/support/needs.js";
import { STANDARD } from "../../core/src/providers/robot/testing/robots.js";
import { gatherModel, writeModel } from "./mjcf.js";
import { readOptions } from "./options.js";
import { simulate } from "./testing/simulate.js";

const SO101 = "so101/so101_new_calib.urdf";
const TURTLEBOT = "turtlebot3/turtlebot3_waffle_pi.urdf";
const ANYMAL = "anymal_c/anymal.urdf";
const FILES = [SO101, "ur5/ur5_robot.urdf", "panda/panda.urdf", ANYMAL, TURTLEBOT];
const POSE = { shoulder_pan: 30, shoulder_lift: -40, elbow_flex: 50, wrist_flex: 20, gripper: 60 };

const casesOf = (path: string) =>
  JSON.parse(readFileSync(samplePath("urdf/poses.json"), "utf8")).find((one) => one.path === path)
    .cases;

/** The robot file that an import gives, after `edit`. */
async function edited(path: string, edit) {
  const output = join(tempFolder(), "r.yaml");
  const spec = parse((await importRobot(samplePath("urdf", path), { output })).text);
  edit(spec);
  return join(tempFolder({ "r.json": JSON.stringify(spec) }), "r.json");
}

const withServos = (safe: string) =>
  edited(SO101, (spec) => {
    spec.resources = spec.limbs[0].links.map(({ name }) => ({
      name: `${name}_servo`,
      plugin: STANDARD,
      type: "servo",
      attach: `arm/${name}`,
      offset: 180,
      safe,
      settings: { travel: 360, stall_torque: 1.9, free_speed: 270 },
    }));
  });

describeWith([samples], "real URDF files in MuJoCo", () => {
  it.each(FILES)("%s has its bodies where Pinocchio has, and obeys", async (path) => {
    const robot = await describeRobot(samplePath("urdf", path));
    const source = await gatherModel(robot, readOptions(robot, {}), { dataDir: "", options: {} });
    const engine = await loadMujoco();
    const model = engine.MjModel.from_xml_string(writeModel(source));
    const data = new engine.MjData(model);
    for (const { joints, links } of casesOf(path)) {
      for (const { link, joint } of source.axes.values())
        data.jnt(joint).qpos[0] = joints[link.name];
      engine.mj_kinematics(model, data);
      const frames = source.parts.flatMap(({ frames }, index) => {
        const { xpos, xquat } = data.body(`part${index}`);
        return frames.map(({ name, pose }) => [name, compose(poseOf([...xpos, ...xquat]), pose)]);
      });
      for (const [leaf, pose] of Object.entries(links))
        expectSamePose(Object.fromEntries(frames)[leaf], poseOf(pose));
    }

    const { call, after, read } = await simulate(samplePath("urdf", path));
    const { name: limb, links } = robot.limbs[0];
    const valuesOf = (some, value) => Object.fromEntries(some.map((one) => [one.name, value(one)]));
    const start = await read(limb);
    expect(await after(500, limb)).toMatchObject(
      valuesOf(links, ({ name }) => expect.closeTo(start[name], 1)),
    );
    const goal = ({ name }) =>
      casesOf(path)[0].joints[name] / source.axes.get(`${limb}/${name}`).unit;
    const leaders = links.filter(({ mimic }) => !mimic);
    await call(limb, "set_joints", valuesOf(leaders, goal));
    expect(await after(4000, limb)).toMatchObject(
      valuesOf(links, (link) => expect.closeTo(goal(link), 1)),
    );
  });

  it("the SO-101 reaches a pose on rated servos, less the sag that its weight gives", async () => {
    const { call, after } = await simulate(await withServos("hold"));
    await call("arm", "set_joints", POSE);
    const reached = await after(2000);
    for (const [name, goal] of Object.entries(POSE))
      expect(Math.abs(reached[name] - goal), name).toBeLessThan(2);
    expect(reached.elbow_flex - POSE.elbow_flex).toBeGreaterThan(0.5);
  });

  it("the SO-101 falls when it is released, until its meshes meet the ground", async () => {
    const robot = await withServos("release");
    const [free, grounded] = [await simulate(robot), await simulate(robot, { ground_z: 0 })];
    expect((await free.after(3000)).tip_z).toBeLessThan(-50);
    expect(Math.abs((await grounded.after(3000)).tip_z - 10)).toBeLessThan(15);
    expect(grounded.logs).toEqual([]);
  });

  it("the SO-101 picks up a cube with the hulls of its jaws", async () => {
    const robot = samplePath("urdf", SO101);
    const [arm] = (await describeRobot(robot)).limbs;
    const near = [0, 0, 0, 90, 0, 0];
    const down = tipPose(arm, near);
    // The fixed jaw's hull is a wedge, so the cube lies a little towards the other jaw.
    const cube = { name: "cube", box: { x: 20, y: 20, z: 20 }, pose: { x: down.x + 20 } };
    const { call, after, logs } = await simulate(robot, { objects: [cube] });
    for (const [z, gripper] of [
      [70, 50],
      [40, 50],
      [12, 50],
      [12, 0],
      [70, 0],
    ]) {
      const values = solveTip(arm, { ...down, z }, { near });
      const joints = Object.fromEntries(arm.links.map(({ name }, at) => [name, values[at]]));
      await call("arm", "set_joints", { ...joints, gripper, duration_ms: 1000 });
      await after(1200);
    }
    const { z } = await after(0, "cube");
    expect(z).toBeGreaterThan(65);
    expect((await after(5000, "cube")).z).toBeCloseTo(z, 1);
    expect(logs).toEqual([]);
  });

  it("the TurtleBot rolls on wheels that turn without end", async () => {
    const { call, after } = await simulate(
      await edited(TURTLEBOT, ({ body }) => (body.mobile = true)),
    );
    for (const wheel of ["wheel_left", "wheel_right"])
      await call(wheel, "set_joints", { [`${wheel}_joint`]: 720, duration_ms: 4000 });
    const { x, y } = await after(4500, "body");
    // Its casters are boxes that drag, so the wheels slip a little.
    const share = x / (2 * 2 * Math.PI * 33);
    expect(share).toBeGreaterThan(0.85);
    expect(share).toBeLessThan(1);
    expect(Math.abs(y)).toBeLessThan(20);
  });

  it("the ANYmal stands on its feet", async () => {
    const { after } = await simulate(await edited(ANYMAL, ({ body }) => (body.mobile = true)));
    expect(Math.abs((await after(1000, "LF")).tip_z)).toBeLessThan(15);
    expect((await after(0, "body")).z).toBeGreaterThan(600);
  });
});

function poseOf([x, y, z, qw, qx, qy, qz]: number[]) {
  return { x: x * 1e3, y: y * 1e3, z: z * 1e3, qw, qx, qy, qz };
}
