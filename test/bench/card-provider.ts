// A provider of cards like the simulator's: COUNT devices, each with four steady signals and
// THERMOMETERS whose whole part counts its reads, so that a lost value shows.
import { defineDevice, serveStdio, type DeviceDefinition } from "bowler-sdk/adpp";

const [count = 1, thermometers = 2] = process.argv.slice(2).map(Number);

function thermometer(): { type: "double"; read: () => number } {
  let reads = 0;
  return { type: "double", read: () => ++reads + Math.random() / 2 };
}

function card(index: number): DeviceDefinition {
  let setpoint = 60;
  const temperatures = Array.from(
    { length: thermometers },
    (_, at) => [`tc${at + 1}_temp`, thermometer()] as const,
  );
  return defineDevice({
    id: `card${index}`,
    type: "bench.card",
    signals: {
      ...Object.fromEntries(temperatures),
      relay1_state: { type: "bool", read: () => false },
      relay2_state: { type: "bool", read: () => true },
      control_mode: { type: "string", read: () => "open" },
      setpoint: { type: "double", read: () => setpoint },
    },
    functions: {
      set: { args: { value: { type: "double" } }, run: ({ value }) => (setpoint = value) },
    },
    safeState: () => void (setpoint = 0),
  });
}

const devices = Array.from({ length: count }, (_, index) => card(index));
serveStdio({ name: "bench", version: "1.0.0", devices });
