// Kinematics, import, export and a simulated robot, all from the root module.
import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { describeRobot, exportUrdf, importRobot, isBowlerError, jacobian } from "bowler-sdk";
import { solveTip, startRuntime, tipPose, tipPoses } from "bowler-sdk";
import type { SolveOptions, TipTarget } from "bowler-sdk";
import type { Pose, RobotDescription } from "bowler-sdk/plugins";

const round = (values: readonly number[]): number[] =>
  values.map((value) => Math.round(value * 100) / 100 + 0);
const position = ({ x, y, z }: Pose): number[] => round([x, y, z]);

await writeFile(
  "arm.robot.yaml",
  `name: desk-arm
body: { pose: { z: 10 } }
limbs:
  - name: arm
    links:
      - { name: base, dh: [{ a: 100 }], limits: [-90, 90] }
      - { name: elbow, dh: [{ a: 50 }], limits: [0, 120] }
  - name: finger
    attach: arm/elbow
    links: [{ name: slide, kind: prismatic, dh: [{}] }]
`,
);
const robot: RobotDescription = await describeRobot("arm.robot.yaml", { timeoutMs: 40_000 });
const [arm] = robot.limbs;
assert(arm);

assert.deepEqual(position(tipPose(arm, [0, 90])), [100, 50, 0]);
assert.deepEqual(position(tipPose(arm, [0, 90], robot.body.pose)), [100, 50, 10]);
assert.deepEqual(Object.values(tipPoses(robot, { arm: [90, 0] })).map(position), [
  [0, 150, 10],
  [0, 150, 10],
]);
assert.deepEqual(Object.keys(tipPoses(robot)), ["arm", "finger"]);
assert.deepEqual(jacobian(arm, [0, 0]).map(round)[1], [2.62, 0.87]);

const options: SolveOptions = { near: [10, 60] };
const quarterTurn: TipTarget = { x: 100, y: 50, z: 0, qw: Math.SQRT1_2, qz: Math.SQRT1_2 };
assert.deepEqual(round(solveTip(arm, quarterTurn, options)), [0, 90]);
assert.deepEqual(round(solveTip(arm, tipPose(arm, [20, 30]))), [20, 30]);
// A program's own records may hold more than a target or the options need.
const waypoint = { name: "above the cup", speed: 20, x: 100, y: 50, z: 0 };
const settings = { near: [0, 80], label: "slow" };
assert.deepEqual(round(solveTip(arm, waypoint, settings)), [0, 90]);
assert.throws(
  () => solveTip(arm, { x: 200, y: 0, z: 0 }),
  (error) => isBowlerError(error) && error.code === "TARGET_UNREACHABLE",
);
assert.match(exportUrdf(robot), /<joint name="arm\/elbow" type="revolute">/);

await writeFile(
  "studio.xml",
  `<root><appendage><name>leg</name><link><name>hip</name><scale>1</scale>
  <lowerLimit>-30</lowerLimit><upperLimit>30</upperLimit>
  <DHParameters><Delta>1</Delta><Theta>2</Theta><Radius>3</Radius><Alpha>4</Alpha></DHParameters>
  </link></appendage></root>`,
);
const { text } = await importRobot("studio.xml", { format: "json" });
assert.deepEqual(JSON.parse(text).limbs[0].links[0].dh, [{ d: 1, theta: 2, a: 3, alpha: 4 }]);

const runtime = await startRuntime({ config: {} });
const devices = await runtime.loadRobot({ id: "desk", robot: "arm.robot.yaml" });
assert.deepEqual(devices.map(({ id }) => id).sort(), ["arm", "board", "body", "finger"]);
await runtime.call("desk/arm", "move_tip", { x: 100, y: 50, z: 10 });
const joints = ["base", "elbow"].map((link) => runtime.state.signal("desk/arm", link)?.value);
assert.deepEqual(round(joints.map(Number)), [0, 90]);
await runtime.stop();
console.log("passed");
