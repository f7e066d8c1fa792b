// A leader arm, moved by a simulated hand, drives a follower. The motion is recorded, and the follower
// then plays it back alone. Each arm is on a simulated servo bus, which needs socat.
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { startServoBus } from "@bowler-sdk/bowler-plugin-simulator-servo-bus";
import { describeRobot, logToStderr, startRuntime, stopOnExit } from "bowler-sdk";
import { poseAt, swing } from "./hand.js";
import { playBack, teach } from "./teach.js";

const robot = fileURLToPath(new URL("arm.robot.yaml", import.meta.url));
const file =
  process.argv[2] ?? join(mkdtempSync(join(tmpdir(), "leader-follower-")), "motion.mcap");

const description = await describeRobot(robot);
const [limb] = description.limbs;
if (!limb) throw new Error(`${robot} has no limb`);
const leader = await startServoBus(description);
const follower = await startServoBus(description);
poseAt(leader, 0);

// The simulated servos live in this process, and fall silent whenever it is held up.
const watchdog_ms = 2500;
// With real arms, give their ports and leave out watchdog_ms, so that a loss is noticed sooner.
const providers = [
  { id: "leader", robot, watchdog_ms, connection: { serial: leader.port } },
  { id: "follower", robot, watchdog_ms, connection: { serial: follower.port } },
];
const runtime = await startRuntime({
  config: { providers, polling: { interval_ms: 10 } },
  log: logToStderr,
});
stopOnExit(runtime);
const turn = (): string =>
  `The follower's turn is at ${follower.servo("turn_servo").angle.toFixed(0)}°.`;

try {
  console.log(`The leader stands 40° away. ${turn()}`);
  await teach(runtime, limb, file, () => swing(leader));
  console.log(`Recorded the leader's swing to ${file}. ${turn()}`);
  await playBack(runtime, limb, file);
  console.log(`Played it back. ${turn()}`);
} finally {
  await runtime.stop();
  await Promise.all([leader.dispose(), follower.dispose()]);
}
