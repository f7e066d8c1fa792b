import { setTimeout as sleep } from "node:timers/promises";
import { startRuntime } from "bowler-sdk";
import { percentile, type Benchmark } from "./benchmark.js";
import { motors } from "./programs.js";

const STOPS = 300;
const IDS = Array.from({ length: 10 }, (_, index) => `p${index}`);

/** Ten providers, each polled at 100 Hz and called without a pause, are stopped at odd moments. */
export const stop: Benchmark = {
  name: "stop",
  async run() {
    const config = { providers: IDS.map((id) => motors(id)), polling: { interval_ms: 10 } };
    const runtime = await startRuntime({ config });
    const drive = async (id: string): Promise<never> => {
      for (let rpm = 1; ; rpm++) await runtime.call(`${id}/m0`, "set", { rpm });
    };

    const slowestMs: number[] = [];
    for (let round = 0; round < STOPS; round++) {
      const load = Promise.allSettled(IDS.map(drive));
      await sleep(round === 0 ? 3000 : 10 + (round % 11));
      const pressedAt = process.hrtime.bigint();
      const { achieved } = await runtime.emergencyStop();
      if (!achieved) throw new Error("a stop was not confirmed");
      await load;
      const answers = await Promise.all(IDS.map((id) => runtime.call(`${id}/m0`, "safe_at")));
      const delays = answers.map(({ results }) => Number((results.ns as bigint) - pressedAt) / 1e6);
      slowestMs.push(Math.max(...delays));
      await runtime.clearEmergencyStop();
    }
    await runtime.stop();
    const measure = "Stop to the last of 10 loaded providers being safe";
    return [
      { measure: `${measure}, median`, value: percentile(slowestMs, 0.5), unit: "ms" },
      {
        measure: `${measure}, p99`,
        value: percentile(slowestMs, 0.99),
        unit: "ms",
        target: { atMost: 10 },
      },
    ];
  },
};
