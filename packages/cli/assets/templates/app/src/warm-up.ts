import { BowlerError, type TypedRuntime } from "bowler-sdk";
import type { Machine } from "./machine.js";

/** Heats until the temperature is reached. However that ends, the heater is switched off. */
export async function warmUp(runtime: TypedRuntime<Machine>, celsius: number): Promise<void> {
  // A test can step the runtime's clock, but not setTimeout.
  const pause = () => new Promise<void>((resolve) => runtime.clock.setTimer(200, resolve));
  // After a fault, a script's calls are refused until an operator has looked at the machine.
  const asScript = { source: "script", caller: "warm-up" } as const;

  try {
    await runtime.call("sim0/heater", "set_relay", { relay_index: 1, state: true }, asScript);
    while (temperature(runtime) < celsius) {
      if (!runtime.state.signal("sim0/heater", "relay1_state")?.value)
        throw new BowlerError("CANCELLED", "the heater was switched off before it was warm");
      await pause();
    }
  } finally {
    await runtime.makeSafe("sim0/heater");
  }
}

function temperature(runtime: TypedRuntime<Machine>): number {
  const reading = runtime.state.signal("sim0/heater", "tc1_temp");
  if (reading?.quality === "OK" && reading.value !== undefined) return reading.value;
  throw new BowlerError("SENSOR_FAILED", "the temperature is not known");
}
