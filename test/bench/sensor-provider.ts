// A provider of COUNT thermometers, whose values change at every read.
import { defineDevice, serveStdio } from "bowler-sdk/adpp";

const devices = Array.from({ length: Number(process.argv[2] ?? 1) }, (_, index) =>
  defineDevice({
    id: `t${index}`,
    type: "bench.thermometer",
    signals: {
      temperature: { type: "double", read: () => 20 + Math.random() },
      open_circuit: { type: "bool", read: () => false },
    },
  }),
);
serveStdio({ name: "bench", version: "1.0.0", devices });
