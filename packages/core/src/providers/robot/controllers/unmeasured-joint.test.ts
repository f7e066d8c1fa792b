import { expect, it } from "vitest";
import { FakeBoard } from "../boards/testing/fake-board.js";
import { overUdp, Wire } from "../boards/testing/wires.js";
import { robotFile, serveRobot, UNO } from "../testing/robots.js";

const MOTOR = "name: motor, type: digital_out, pin: 5";
const ENCODER = "name: angle, type: analog_in, pin: A0, attach: arm/j, scale: 0.01";

it.each([
  ["limits and no sensor", "limits: [-60, 60],", [MOTOR], "JOINT_NOT_MEASURED"],
  ["limits and a sensor", "limits: [-60, 60],", [MOTOR, ENCODER], "accepted"],
  ["no limits", "", [MOTOR], "accepted"],
])("a motor's joint with %s", async (_, limits, resources, outcome) => {
  const link = `{ name: j, dh: [{ a: 100 }], ${limits} controller: { script: ./loop.ts, drives: [motor] } }`;
  const file = robotFile(`${UNO}\nlimbs: [{ name: arm, links: [${link}] }]`, resources, {
    "loop.ts": "export default () => () => {}",
  });
  const udp = `127.0.0.1:${await overUdp(new Wire(new FakeBoard("current")))}`;
  const { call } = await serveRobot(file, { connection: { udp }, watchdog_ms: 3000 });
  const move = () =>
    call("arm", "set_joints", { j: 5 }).then(
      () => "accepted",
      ({ details }) => details.code,
    );
  await expect.poll(move).toBe(outcome);
});
