// Traces a square with the arm's tip. Only the runtime file says what the arm runs on:
//
//   bowler script run examples/tracer/trace.ts --config examples/tracer/kinematic.yaml
//   bowler script run examples/tracer/trace.ts --config examples/tracer/physics.yaml
//   bowler script run examples/tracer/trace.ts --config examples/tracer/board.yaml
import { setTimeout as sleep } from "node:timers/promises";
import type { ScriptContext } from "bowler-sdk";

interface Point {
  readonly x: number;
  readonly y: number;
  readonly z: number;
}

const START: Point = { x: 170, y: -30, z: 100 };
const CORNERS: readonly Point[] = [
  { x: 170, y: 30, z: 100 },
  { x: 170, y: 30, z: 160 },
  { x: 170, y: -30, z: 160 },
  START,
];
/** A move interpolates the joints, so a straight side is made of short ones. */
const STEPS = 12;
const STEP_MS = 40;
const SETTLE_MS = 200;

/** Returns where the tip was at each corner. */
export default async function trace({ robot, signal }: ScriptContext): Promise<Point[]> {
  if (!robot) throw new Error("there is no robot; name a runtime file with --config");
  const moveTo = async (point: Point, durationMs: number): Promise<void> => {
    const { results } = await robot.call("arm", "move_tip", { ...point, duration_ms: durationMs });
    await sleep(Number(results.duration_ms), undefined, { signal });
  };
  const tip = (axis: keyof Point): number => Number(robot.signal("arm", `tip_${axis}`)?.value);

  // With its elbow up, which the solver then keeps.
  await robot.call("arm", "set_joints", { base: -10, shoulder: 45, elbow: -75, duration_ms: 600 });
  await sleep(600, undefined, { signal });
  await moveTo(START, 200);

  const reached: Point[] = [];
  let from = START;
  for (const to of CORNERS) {
    for (let step = 1; step <= STEPS; step++)
      await moveTo(between(from, to, step / STEPS), STEP_MS);
    do await sleep(SETTLE_MS, undefined, { signal });
    while (robot.signal("arm", "moving")?.value);
    reached.push({ x: tip("x"), y: tip("y"), z: tip("z") });
    from = to;
  }
  return reached;
}

function between(from: Point, to: Point, part: number): Point {
  const along = (axis: keyof Point): number => from[axis] + part * (to[axis] - from[axis]);
  return { x: along("x"), y: along("y"), z: along("z") };
}
