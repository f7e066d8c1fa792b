// Carries a cube over a wall, in physics. With --watch it serves the console until Ctrl-C.
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { isBowlerError, logToStderr, startRuntime, stopOnExit } from "bowler-sdk";
import { serveHttp } from "bowler-sdk/server";

const config = fileURLToPath(new URL("bowler.yaml", import.meta.url));
const runtime = await startRuntime({ config, log: logToStderr });
stopOnExit(runtime);
const isWatched = process.argv.includes("--watch");
if (isWatched) {
  const { url } = await serveHttp(runtime, { port: Number(process.env.PORT ?? 8080) });
  console.log(`Open ${url} and press Enter here.`);
  await once(process.stdin, "data");
}

const arm = runtime.limb("arm/arm");
const down = { x: 190, approach: [0, 0, -1] } as const;
const from = { ...down, y: -110, z: 17 };
const to = { ...down, y: 110, z: 19 };
const overTheWall = [{ ...from, z: 120 }, { ...to, z: 120 }, to];
try {
  await arm.moveJoints({ gripper: 25, roll: -30 }); // open, and square to the cube
  await arm.moveTip({ ...from, z: 120 });
  await arm.moveTip(from, { path: "line", speed: 120 });
  await arm.moveJoints({ gripper: 12 }); // 3 mm into each side of the cube, which is the squeeze
  await arm.moveThrough(overTheWall, { speed: 150, blend: 15 });
  await arm.moveJoints({ gripper: 25 });
  await arm.moveTip({ ...to, z: 120 }, { path: "line", speed: 120 });
  const cube = ["x", "y", "z"].map((axis) => runtime.state.signal("arm/cube", axis)?.value);
  console.log(`The cube is at ${cube.map((mm) => Number(mm).toFixed(1)).join(", ")} mm.`);
} catch (error) {
  if (!isBowlerError(error)) throw error;
  console.error(`The arm did not finish: ${error.message} (${error.code})`);
  process.exitCode = 1;
}
if (!isWatched) await runtime.stop();
