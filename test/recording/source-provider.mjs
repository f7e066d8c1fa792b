// A signal of each type, which `put` sets, and a counter that changes at each read.
import { defineDevice, serveStdio } from "bowler-sdk/adpp";

const TYPES = ["double", "int64", "uint64", "bool", "string", "bytes"];
const held = {};
let count = 0;

const typed = defineDevice({
  id: "d",
  type: "test.typed",
  signals: {
    ...Object.fromEntries(TYPES.map((type) => [type, { type, unit: "u", read: () => held[type] }])),
    camera: {
      type: "bytes",
      read: () => ({ value: held.bytes, metadata: { media_type: "image/png" } }),
    },
    ratio: { type: "double", read: () => (held.double ?? 1) / 0 },
  },
  functions: {
    put: {
      args: Object.fromEntries(TYPES.map((type) => [type, { type, optional: true }])),
      run: (args) => Object.assign(held, args),
    },
  },
  safeState() {},
});

const noise = () =>
  Math.random().toString(36).repeat(2) + crypto.randomUUID() + crypto.randomUUID();
const busy = defineDevice({
  id: "busy",
  type: "test.busy",
  signals: {
    count: { type: "int64", read: () => ++count },
    noise: { type: "string", read: noise },
  },
});

console.error(`started with ${process.argv.join(" ")}`);
serveStdio({ name: "sources", version: "1.2.3", devices: [typed, busy] });
