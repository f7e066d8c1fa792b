import { startRuntime, type CollisionKeys } from "bowler-sdk";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import { so101 } from "./meshes.js";

const KINEMATIC = "@bowler-sdk/bowler-plugin-simulator-kinematic";
const MOVE_MS = 2000;
const MOVES = 60;

/** A table, and things on it that the arm passes within a few centimetres. */
const CHECKS = {
  self_collision: true,
  obstacles: [
    { name: "table", plane: {} },
    { name: "wall", box: { x: 10, y: 1000, z: 600 }, pose: { x: -120, z: 300 } },
    { name: "crate", box: { x: 150, y: 150, z: 100 }, pose: { x: 300, z: 50 } },
    { name: "bottle", cylinder: { radius: 35, length: 120 }, pose: { x: 200, y: 200, z: 60 } },
    { name: "lamp", sphere: { radius: 60 }, pose: { x: 250, y: -150, z: 520 } },
  ],
} satisfies CollisionKeys;

/** Every joint moves between these, and the base swings through 160°. */
const POSES = [
  {
    shoulder_pan: -80,
    shoulder_lift: -40,
    elbow_flex: 30,
    wrist_flex: 30,
    wrist_roll: -90,
    gripper: 0,
  },
  {
    shoulder_pan: 80,
    shoulder_lift: 10,
    elbow_flex: -30,
    wrist_flex: 10,
    wrist_roll: 90,
    gripper: 80,
  },
];

/** How long the load and each call of `set_joints` take. A call answers once its move has begun. */
async function time(
  robot: string,
  keys: CollisionKeys,
): Promise<{ loadMs: number; callsMs: number[] }> {
  const connection = { simulator: KINEMATIC, stepped: true, ...keys };
  const began = performance.now();
  const runtime = await startRuntime({ config: { providers: [{ id: "r", robot, connection }] } });
  const loadMs = performance.now() - began;
  try {
    const callsMs: number[] = [];
    for (let move = 0; move < MOVES; move++) {
      const called = performance.now();
      await runtime.call("r/arm", "set_joints", { ...POSES[move % 2], duration_ms: MOVE_MS });
      callsMs.push(performance.now() - called);
      await runtime.call("r/board", "step", { duration_ms: MOVE_MS + 100 });
    }
    return { loadMs, callsMs };
  } finally {
    await runtime.stop();
  }
}

export const collisions: Benchmark = {
  name: "collisions",
  async run() {
    const robot = so101("the SO-101's collision checks");
    if (!robot) return [];
    const [plain, checked] = [await time(robot, {}), await time(robot, CHECKS)];
    const figure = (what: string, value = NaN, atMost?: number): Figure => ({
      measure: `SO-101: ${what}`,
      value,
      unit: "ms",
      target: atMost === undefined ? undefined : { atMost },
    });
    return [
      figure("starting a 2 s move with no checks, median", percentile(plain.callsMs, 0.5)),
      figure("with self_collision and 5 obstacles, median", percentile(checked.callsMs, 0.5), 50),
      figure("the first such move", checked.callsMs[0], 50),
      figure("the slowest such move", percentile(checked.callsMs, 1), 50),
      figure("loading with these checks", checked.loadMs),
    ];
  },
};
