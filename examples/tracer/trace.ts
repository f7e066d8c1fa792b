// Traces a square with the arm's tip. Only the runtime file says what the arm runs on:
//
//   bowler script run examples/tracer/trace.ts --config examples/tracer/kinematic.yaml
//   bowler script run examples/tracer/trace.ts --config examples/tracer/physics.yaml
//   bowler script run examples/tracer/trace.ts --config examples/tracer/board.yaml
import type { ScriptContext } from "bowler-sdk";
import type { Vector } from "bowler-sdk/robot";

const START: Vector = { x: 170, y: -30, z: 100 };
const CORNERS: readonly Vector[] = [
  { x: 170, y: 30, z: 100 },
  { x: 170, y: 30, z: 160 },
  { x: 170, y: -30, z: 160 },
  START,
];

/** Returns where the tip was at each corner. */
export default async function trace({ robot }: ScriptContext): Promise<Vector[]> {
  if (!robot) throw new Error("there is no robot; name a runtime file with --config");
  const arm = robot.limb("arm");
  const tip = (axis: keyof Vector): number => Number(robot.signal("arm", `tip_${axis}`)?.value);

  // With its elbow up, which the solver then keeps.
  await arm.moveJoints({ base: -10, shoulder: 45, elbow: -75 }, { durationMs: 600 });
  await arm.moveTip(START, { durationMs: 200 });

  const reached: Vector[] = [];
  for (const corner of CORNERS) {
    await arm.moveTip(corner, { path: "line", speed: 120 });
    reached.push({ x: tip("x"), y: tip("y"), z: tip("z") });
  }
  return reached;
}
