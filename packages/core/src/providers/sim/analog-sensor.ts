import { AdppError, defineDevice } from "@bowler-sdk/adpp";
import { commonFields, perChannel, type Model } from "./model.js";

const NOMINAL_VOLTS = [2.5, 5, 7.5, 3.3];
const DRIFT_VOLTS_PER_S = 0.002;
const NOISE_VOLTS = { GOOD: 0.01, NOISY: 0.05, FAULT: 0.2 };

/** Four noisy voltages, which drift and degrade while noise is injected. */
export function analogSensor(id: string): Model {
  let quality: keyof typeof NOISE_VOLTS = "GOOD";
  let isDegrading = false;
  let driftVolts = 0;
  let secondsSinceReset = 0;
  const fast = { pollHintHz: 10, staleAfterMs: 500 };
  const slow = { pollHintHz: 0.5, staleAfterMs: 3000 };

  const measure = (index: number): number =>
    Math.min(
      10,
      Math.max(0, (NOMINAL_VOLTS[index] ?? 0) + driftVolts + gaussian() * NOISE_VOLTS[quality]),
    );
  const reset = (): void => {
    quality = "GOOD";
    driftVolts = secondsSinceReset = 0;
  };

  const device = defineDevice({
    ...commonFields(id, "analog_input"),
    type: "sim.analog_sensor_module",
    label: "Sim Analog Sensor Module (4 channels)",
    signals: {
      ...perChannel(NOMINAL_VOLTS.length, (n, index) => [
        `voltage_ch${n}`,
        { type: "double", name: `Channel ${n}`, unit: "V", ...fast, read: () => measure(index) },
      ]),
      sensor_quality: { type: "string", name: "Sensor quality", ...slow, read: () => quality },
    },
    functions: {
      calibrate_channel: {
        description: "Remove the drift, while the quality is GOOD",
        category: "CONFIG",
        args: { channel: { type: "int64", min: 1, max: NOMINAL_VOLTS.length } },
        run() {
          if (quality !== "GOOD")
            throw new AdppError("FAILED_PRECONDITION", `it cannot calibrate while ${quality}`);
          reset();
        },
      },
      inject_noise: {
        description: "Let the sensor drift and degrade, or restore it",
        category: "CONFIG",
        idempotent: true,
        args: { enabled: { type: "bool" } },
        run({ enabled }) {
          isDegrading = enabled;
          if (!enabled) reset();
        },
      },
    },
    // It has no outputs, and saying so keeps it out of the list of uncovered devices.
    safeState: () => undefined,
  });

  function step(seconds: number): void {
    secondsSinceReset += seconds;
    if (!isDegrading) return;
    driftVolts += DRIFT_VOLTS_PER_S * seconds;
    quality = secondsSinceReset > 60 ? "FAULT" : secondsSinceReset > 30 ? "NOISY" : "GOOD";
  }
  return { device, step };
}

/** Box and Muller's method. */
function gaussian(): number {
  return Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
}
