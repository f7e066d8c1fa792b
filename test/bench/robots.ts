import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startRuntime, type ScriptRobot } from "bowler-sdk";
import gait from "../../examples/hexapod/gait.js";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";

const WALK_MS = 20_000;
const GAIT_TICK_MS = 40;
const LOOP_HZ = 200;
const LOOP_TICKS = 2000;

/** Reads a joint, and commands it from what it read, on a fixed schedule. It returns when each tick ended. */
const LOOP = `import { setTimeout as sleep } from "node:timers/promises";
export default async ({ robot }) => {
  const ends = [];
  let due = performance.now();
  for (let tick = 0; tick <= ${LOOP_TICKS}; tick++) {
    const base = robot.signal("arm", "base").value;
    await robot.call("arm", "set_joints", { base: base + 1 / 32 });
    ends.push(performance.now());
    due += ${1000 / LOOP_HZ};
    if (due > performance.now()) await sleep(due - performance.now());
  }
  if (robot.signal("arm", "base").value !== ends.length / 32) throw new Error("a reading was stale");
  return ends;
};`;

/** The example's gait in stepped time, so the figure includes its calls and their inverse kinematics. */
async function hexapod(): Promise<Figure[]> {
  const connection = { simulator: "@bowler-sdk/bowler-plugin-simulator-mujoco", stepped: true };
  const entry = { id: "hexapod", robot: "examples/hexapod/hexapod.robot.yaml", connection };
  const runtime = await startRuntime({ config: { providers: [entry] } });
  try {
    const robot: ScriptRobot = {
      id: entry.id,
      call: (device, name, args) => runtime.call(`hexapod/${device}`, name, args),
      limb: (device) => runtime.limb(`hexapod/${device}`),
      signal: (device, signalId) => runtime.state.signal(`hexapod/${device}`, signalId),
    };
    const tick = await gait({
      robot,
      args: [{ reach: 96, height: 74, lift: 22, period_ms: 1000 }],
    });
    const goal = { command: "walk", args: { speed: 60 } };
    const start = performance.now();
    for (let elapsedMs = 0; elapsedMs < WALK_MS; elapsedMs += GAIT_TICK_MS) {
      await tick({ goal, elapsedMs, dtMs: GAIT_TICK_MS });
      await robot.call("board", "step", { duration_ms: GAIT_TICK_MS });
    }
    const value = WALK_MS / (performance.now() - start);
    await robot.call("body", "describe");
    return [
      {
        measure: "Hexapod walking in MuJoCo, stepped",
        value,
        unit: "× real time",
        target: { atLeast: 5 },
      },
      {
        measure: "Hexapod: distance in 20 s at 60 mm/s",
        value: Number(robot.signal("body", "x")?.value),
        unit: "mm",
      },
    ];
  } finally {
    await runtime.stop();
  }
}

async function scriptLoop(): Promise<Figure[]> {
  const folder = mkdtempSync(join(tmpdir(), "bowler-loop-"));
  const runtime = await startRuntime({ config: "examples/tracer/kinematic.yaml" });
  try {
    writeFileSync(join(folder, "loop.mjs"), LOOP);
    const ends = (await runtime.runScript(join(folder, "loop.mjs"))) as number[];
    const periods = ends.slice(1).map((end, index) => end - (ends[index] ?? NaN));
    const rate = (1000 * periods.length) / periods.reduce((sum, period) => sum + period);
    const what = `A script's read-and-command loop at ${LOOP_HZ} Hz`;
    return [
      {
        measure: `${what}: rate`,
        value: Math.round(rate),
        unit: "Hz",
        target: { atLeast: LOOP_HZ },
      },
      { measure: `${what}: period, 99th percentile`, value: percentile(periods, 0.99), unit: "ms" },
      { measure: `${what}: longest period`, value: percentile(periods, 1), unit: "ms" },
    ];
  } finally {
    await runtime.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

export const robots: Benchmark = {
  name: "robots",
  run: async () => [...(await hexapod()), ...(await scriptLoop())],
};
