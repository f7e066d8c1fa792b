// A relay with no feedback, so its safe state cannot see its own effect.
import { defineDevice, serveStdio } from "bowler-sdk/adpp";

const relay = defineDevice({
  id: "relay",
  type: "test.relay",
  safeState: () => ({ unverified: "the relay has no feedback" }),
});
serveStdio({ name: "unverified", version: "1.0.0", devices: [relay] });
