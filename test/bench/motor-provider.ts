// A provider on the SDK with as many motors as its argument says.
import { defineDevice, serveStdio, type DeviceDefinition } from "bowler-sdk/adpp";

function motor(index: number): DeviceDefinition {
  let speed = 0;
  let safeAt = 0n;
  return defineDevice({
    id: `m${index}`,
    type: "bench.motor",
    signals: { speed: { type: "double", read: () => speed } },
    functions: {
      set: {
        args: { rpm: { type: "double", min: 0 } },
        idempotent: true,
        run: ({ rpm }) => (speed = rpm),
      },
      // All processes of a machine share this clock.
      safe_at: {
        category: "READ",
        results: { ns: { type: "uint64" } },
        run: () => ({ ns: safeAt }),
      },
    },
    safeState() {
      speed = 0;
      safeAt = process.hrtime.bigint();
    },
  });
}

const devices = Array.from({ length: Number(process.argv[2] ?? 1) }, (_, index) => motor(index));
serveStdio({ name: "bench", version: "1.0.0", devices });
