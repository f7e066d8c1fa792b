// Drives a square, and then up to the wall. Only the runtime file says what the rover runs on:
//
//   bowler script run examples/rover/square.ts --config examples/rover/kinematic.yaml
import { setTimeout as sleep } from "node:timers/promises";
import type { ScriptContext } from "bowler-sdk";

const SIDE_MM = 300;
const GAP_MM = 150;

/** Returns where the odometry had the rover after the square, and how far the wall is at the end. */
export default async function square({ robot }: ScriptContext): Promise<object> {
  if (!robot) throw new Error("there is no robot; name a runtime file with --config");
  const measured = (device: string, signal: string): number | undefined => {
    const reading = robot.signal(device, signal);
    return reading?.quality === "OK" ? Number(reading.value) : undefined;
  };
  const drive = async (speed: number, turn: number, seconds: number): Promise<void> => {
    await robot.call("body", "drive", { speed, turn, duration_ms: 1000 * seconds });
    while (robot.signal("body", "driving")?.value) await sleep(20);
    await sleep(100); // to come to rest, and for the sensors to be read
  };

  for (const heading of [90, 180, 270, 360]) {
    await drive(200, 0, SIDE_MM / 200);
    // Each turn makes up for the error of the one before, if the odometry can tell.
    const angle = heading - (measured("body", "heading") ?? heading - 90);
    await drive(0, angle % 360, 1);
  }
  const afterSquare = { x: measured("body", "x"), y: measured("body", "y") };

  // Each drive ends short of the wall by itself. With no echo, the rover stays where it is.
  const room = (): number => (measured("sonar", "value") ?? GAP_MM) - GAP_MM;
  for (let mm = room(); Math.abs(mm) > 5; mm = room()) await drive(Math.min(mm, 200), 0, 1);
  return { afterSquare, wall: measured("sonar", "value") };
}
