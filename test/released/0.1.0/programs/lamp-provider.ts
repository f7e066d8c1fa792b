import { AdppError, defineDevice, serveStdio } from "bowler-sdk/adpp";

let brightness = 0;
let switchings = 2n ** 60n;

const lamp = defineDevice({
  id: "lamp",
  type: "example.lamp",
  signals: {
    brightness: { type: "double", unit: "%", read: () => brightness },
    switchings: { type: "uint64", read: () => switchings },
  },
  functions: {
    dim: {
      args: { percent: { type: "double", min: 0, max: 100 } },
      results: { previous: { type: "double" } },
      run({ percent }) {
        const previous = brightness;
        brightness = percent;
        switchings++;
        return { previous };
      },
    },
    flash: {
      run() {
        throw new AdppError("FAILED_PRECONDITION", "the lamp is too warm");
      },
    },
  },
  safeState: () => (brightness = 0),
});

serveStdio({ name: "lamp-provider", version: "1.0.0", devices: [lamp] });
