import { defineDevice, serveStdio } from "bowler-sdk/adpp";

let brightness = 0;

const lamp = defineDevice({
  id: "lamp",
  type: "example.lamp",
  signals: {
    brightness: { type: "double", unit: "%", read: () => brightness },
  },
  functions: {
    dim: {
      args: { percent: { type: "double", unit: "%", min: 0, max: 100 } },
      run: ({ percent }) => (brightness = percent),
    },
  },
  safeState: () => (brightness = 0),
});

serveStdio({ name: "lamp-provider", version: "1.0.0", devices: [lamp] });
