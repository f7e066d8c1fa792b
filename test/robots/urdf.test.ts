import { join } from "node:path";
import loadMujoco from "@mujoco/mujoco";
import { describeRobot, exportUrdf, importRobot, tipPoses } from "bowler-sdk";
import { expect, it } from "vitest";
import { gapBetween, jointSource, PUMA_560 } from "../bench/textbook-arms.js";
import { tempFolder } from "../support/files.js";
import { describeWith, samplePath, samples } from "../support/needs.js";

const mujoco = await loadMujoco();
const load = (text: string) => describeRobot(join(tempFolder({ "r.yaml": text }), "r.yaml"));

/** The worst gap, in millimetres or degrees, between MuJoCo's tips and ours over 20 postures. */
function worstGap(robot) {
  const model = mujoco.MjModel.from_xml_string(exportUrdf(robot));
  const data = new mujoco.MjData(model);
  const idOf = (kind: string, name: string) =>
    mujoco.mj_name2id(model, mujoco.mjtObj[kind].value, name);
  const sources = robot.limbs.map((limb, index) => [limb.name, jointSource(limb, 99 + index)]);
  let worst = 0;
  for (let posture = 0; posture < 20; posture++) {
    const joints = Object.fromEntries(sources.map(([name, next]) => [name, next()]));
    for (const { name, links } of robot.limbs) {
      links.forEach((link, index) => {
        if (link.kind === "tool") return;
        const unit = link.kind === "prismatic" ? 0.001 : Math.PI / 180;
        data.qpos[model.jnt_qposadr[idOf("mjOBJ_JOINT", `${name}/${link.name}`)]] =
          joints[name][index] * unit;
      });
    }
    mujoco.mj_kinematics(model, data);
    for (const [name, ours] of Object.entries(tipPoses(robot, joints))) {
      const id = idOf("mjOBJ_BODY", `${name}/_tip`);
      const [x, y, z] = data.xpos.slice(3 * id).map((metres) => metres * 1000);
      const [qw, qx, qy, qz] = data.xquat.slice(4 * id);
      worst = Math.max(worst, ...Object.values(gapBetween(ours, { x, y, z, qw, qx, qy, qz })));
    }
  }
  data.delete();
  model.delete();
  return worst;
}

it("MuJoCo finds the tips of our URDF where we do", async () => {
  const robot = await load(`
name: 'R&D <"arm">'
body: { pose: { x: 5, z: 40, qw: 0.5, qx: 0.5, qy: -0.5, qz: 0.5 } }
limbs:
  - ${JSON.stringify({ ...PUMA_560, name: "puma" })}
  - name: hand
    attach: puma/j4
    root: { y: 7, qw: 0.7071068, qy: 0.7071068 }
    links:
      - { name: slide, kind: prismatic, dh: [{ theta: 90, alpha: -89.97 }] }
      - { name: grip, kind: tool, dh: [{ d: -12 }] }
      - { name: free, passive: true, dh: [{ a: 30, theta: 90, alpha: 90 }, { d: 9, theta: 90, a: -4 }] }
resources:
  - { name: imu, plugin: "@bowler-sdk/bowler-plugin-resource-standard", type: imu, attach: hand }
`);
  expect(worstGap(robot)).toBeLessThan(1e-6);
});

describeWith([samples], "real robots as URDF", () => {
  it.each(["carl-hexapod", "greycat-quadruped", "curiosity-rover", "fanuc-scara"])(
    "%s",
    async (name) => {
      const robot = await load((await importRobot(samplePath(`bowler/${name}.xml`))).text);
      expect(worstGap(robot)).toBeLessThan(1e-4);
    },
  );
});
