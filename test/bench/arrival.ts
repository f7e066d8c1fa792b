import { startRuntime, type Limb, type RuntimeConfigInput } from "bowler-sdk";
import { ApiClient } from "bowler-sdk/client";
import { resolve } from "node:path";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import { withMachine } from "./served-machine.js";

const WARM_UP = 10;
const MOVES = 200;

const CONFIG: RuntimeConfigInput = {
  providers: [
    { id: "arm", robot: resolve("examples/workbench/arm.robot.yaml"), poll_interval_ms: 1000 },
  ],
};

/**
 * How much longer than its duration a move keeps its caller. That overstates the time from arrival,
 * since it includes the way of the request and the wait for the robot's last setpoint.
 */
async function lateness(by: string, arm: Pick<Limb, "moveJoints">): Promise<Figure[]> {
  const lateMs: number[] = [];
  for (let count = -WARM_UP; count < MOVES; count++) {
    // Durations that share no beat with the setpoints or the reads.
    const durationMs = 50 + ((Math.abs(count) * 7.3) % 50);
    const start = performance.now();
    const move = await arm.moveJoints({ base: count % 2 === 0 ? 10 : -10 }, { durationMs });
    if (count >= 0) lateMs.push(performance.now() - start - move.durationMs);
  }
  const measure = `From arrival to the end of the wait, ${by}, polled every 1,000 ms`;
  return [
    { measure: `${measure}, median`, value: percentile(lateMs, 0.5), unit: "ms" },
    {
      measure: `${measure}, p99`,
      value: percentile(lateMs, 0.99),
      unit: "ms",
      target: { atMost: 20 },
    },
  ];
}

export const arrival: Benchmark = {
  name: "arrival",
  async run() {
    const runtime = await startRuntime({ config: CONFIG });
    const inProcess = await lateness("library", runtime.limb("arm/arm")).finally(() =>
      runtime.stop(),
    );
    const overHttp = await withMachine(CONFIG, ({ port }) =>
      lateness("ApiClient", new ApiClient({ url: `http://127.0.0.1:${port}` }).limb("arm/arm")),
    );
    return [...inProcess, ...overHttp];
  },
};
