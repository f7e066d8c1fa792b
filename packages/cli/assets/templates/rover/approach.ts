import { setTimeout as sleep } from "node:timers/promises";
import type { TypedScriptContext } from "bowler-sdk";
import type { Machine } from "./machine.js";

const GAP_MM = 200;
const TOP_SPEED = 250;

/** Drives forward until the sonar shows GAP_MM, and slows down on the way. */
export default async function approach({ call, state }: TypedScriptContext<Machine>) {
  for (;;) {
    const sonar = state.signal("rover/sonar", "value");
    // When a script fails, the runtime stops whatever it was driving.
    if (sonar?.quality !== "OK" || sonar.value === undefined)
      throw new Error("the sonar hears no echo, so the rover cannot tell how far it may go");

    const room = sonar.value - GAP_MM;
    if (room < 5) break;
    // Each command ends by itself after 300 ms, so the rover also stops if this loop does.
    const speed = Math.min(TOP_SPEED, 40 + 2 * room);
    await call("rover/body", "drive", { speed, duration_ms: 300 });
    await sleep(50);
  }
  await call("rover/body", "drive", { speed: 0 });
}
