import type { TypedScriptContext } from "bowler-sdk";
import type { Machine } from "./machine.js";

const FROM = { x: 200, y: 80 };
const TO = { x: 200, y: -80 };
const [OPEN, CLOSED] = [50, 10];

/** Picks something up at FROM, and puts it down at TO. Each step waits until the arm has arrived. */
export default async function pick({ limb }: Pick<TypedScriptContext<Machine>, "limb">) {
  const arm = limb("so101/arm");
  const approach = [0, 0, -1] as const; // The gripper points down.

  async function visit(place: { x: number; y: number }, gripper: number): Promise<void> {
    await arm.moveTip({ ...place, z: 80, approach });
    await arm.moveTip({ ...place, z: 30, approach }, { path: "line", speed: 80 });
    await arm.moveJoints({ gripper });
    await arm.moveTip({ ...place, z: 80, approach }, { path: "line", speed: 80 });
  }

  await arm.moveJoints({ gripper: OPEN });
  await visit(FROM, CLOSED);
  await visit(TO, OPEN);
}
