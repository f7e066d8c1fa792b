// A tripod gait: three feet push on the ground while the other three swing forward.
import type { BodyTick, ScriptContext } from "bowler-sdk";
import type { LimbDescription, RobotDescription } from "bowler-sdk/plugins";

/** From the robot file. Millimetres. */
interface Settings {
  /** From a hip to its foot, seen from above. */
  readonly reach: number;
  readonly height: number;
  readonly lift: number;
  readonly period_ms: number;
}

export default async function gait({
  robot,
  args,
}: Pick<ScriptContext, "robot" | "args">): Promise<(tick: BodyTick) => Promise<void>> {
  if (!robot) throw new Error("this script is a body's controller");
  const { reach, height, lift, period_ms: periodMs } = args[0] as Settings;
  const { results } = await robot.call("body", "describe");
  const { limbs } = JSON.parse(String(results.description)) as RobotDescription;
  let [speed, turn] = [0, 0];

  return async ({ goal, elapsedMs, dtMs }) => {
    // Easing into each new goal keeps the feet from jumping.
    const ease = Math.min(1, (2 * dtMs) / periodMs);
    speed += ease * ((goal.args.speed ?? 0) - speed);
    turn += ease * (((goal.args.turn ?? 0) * Math.PI) / 180 - turn);

    const moves = limbs.map((leg, index) => {
      // Front to rear on the left and then on the right, so every other leg is of one tripod.
      const { seconds, raised } = stride(elapsedMs / periodMs + index / 2, periodMs);
      const { x, y } = footAtRest(leg, reach);
      return robot.call(leg.name, "move_tip", {
        x: x + (speed - turn * y) * seconds,
        y: y + turn * x * seconds,
        z: lift * raised - height,
        frame: "body",
        duration_ms: Math.min(dtMs, periodMs / 4),
      });
    });
    await Promise.all(moves);
  };
}

/** How many seconds of the body's travel a foot is ahead of its rest, and how high, from 0 to 1. */
function stride(cycles: number, periodMs: number): { seconds: number; raised: number } {
  const phase = (cycles + 0.25) % 1;
  const cycleSeconds = periodMs / 1000;
  return phase < 0.5
    ? { seconds: (0.25 - phase) * cycleSeconds, raised: 0 }
    : { seconds: (phase - 0.75) * cycleSeconds, raised: Math.sin(2 * Math.PI * (phase - 0.5)) };
}

function footAtRest({ root }: LimbDescription, reach: number): { x: number; y: number } {
  const heading = 2 * Math.atan2(root.qz, root.qw);
  return { x: root.x + reach * Math.cos(heading), y: root.y + reach * Math.sin(heading) };
}
