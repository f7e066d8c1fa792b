// What polling costs with many devices, and how fast it can go with one.
import { setTimeout as sleep } from "node:timers/promises";
import { startRuntime, type RuntimeConfigInput } from "bowler-sdk";
import type { Benchmark, Figure } from "./benchmark.js";
import { bodyOf, connectHttp } from "./http-client.js";
import { cards } from "./programs.js";
import { type ServedMachine, withMachine } from "./served-machine.js";

const WARM_UP_MS = 4000;
const WINDOW_MS = 10_000;

function machineOf(devices: number, intervalMs: number): RuntimeConfigInput {
  return { providers: [cards("p", devices)], polling: { interval_ms: intervalMs } };
}

/** How often the last of 1,000 cards has been read. */
async function readsSoFar(port: number): Promise<number> {
  const { ask, close } = await connectHttp(port);
  const text = bodyOf(await ask("/v0/state/p/card999?signal_id=tc1_temp"));
  close();
  return Math.floor(Number(/"double":([\d.]+)/.exec(text)?.[1]));
}

async function load({ ask, port }: ServedMachine): Promise<Figure[]> {
  await sleep(WARM_UP_MS);
  const [before, readsBefore] = await Promise.all([ask("usage"), readsSoFar(port)]);
  await sleep(WINDOW_MS);
  const [after, readsAfter] = await Promise.all([ask("usage"), readsSoFar(port)]);
  const tookMs = after.atMs - before.atMs;
  const measure = "1,000 devices polled at 10 Hz";
  return [
    {
      measure: `${measure}, the runtime's share of a core`,
      value: (100 * (after.cpuMs - before.cpuMs)) / tookMs,
      unit: "%",
      target: { atMost: 30 },
    },
    {
      measure: `${measure}, the rate reached`,
      value: (1000 * (readsAfter - readsBefore)) / tookMs,
      unit: "Hz",
    },
  ];
}

/** The client asks for the whole state ten times a second. */
async function longestPause({ ask, port }: ServedMachine): Promise<Figure> {
  const client = await connectHttp(port);
  const poll = async (forMs: number): Promise<void> => {
    for (const end = performance.now() + forMs; performance.now() < end;) {
      await Promise.all([client.ask("/v0/state"), sleep(100)]);
    }
  };
  await poll(WARM_UP_MS);
  await ask("watch pauses");
  await poll(WINDOW_MS);
  const { pauseMs } = await ask("usage");
  client.close();
  const measure = "Longest event-loop pause under that load, with recording and an HTTP client";
  return { measure, value: pauseMs, unit: "ms", target: { atMost: 15 } };
}

async function fastestPolling(): Promise<Figure> {
  const runtime = await startRuntime({ config: machineOf(1, 1) });
  const mark = (): [number, number] => [
    Math.floor(Number(runtime.state.signal("p/card0", "tc1_temp")?.value)),
    performance.now(),
  ];
  await sleep(WARM_UP_MS);
  const [readsBefore, began] = mark();
  await sleep(WINDOW_MS);
  const [readsAfter, ended] = mark();
  await runtime.stop();
  const value = (1000 * (readsAfter - readsBefore)) / (ended - began);
  return { measure: "One device polled every 1 ms", value, unit: "Hz", target: { atLeast: 1000 } };
}

async function growth(): Promise<Figure[]> {
  const cost = (devices: number): Promise<{ startMs: number; rssMb: number; cpuMs: number }> =>
    withMachine(machineOf(devices, 1000), async ({ startMs, ask }) => {
      await sleep(WARM_UP_MS);
      const before = await ask("usage");
      await sleep(WINDOW_MS / 2);
      const { rssMb, cpuMs } = await ask("usage");
      return { startMs, rssMb, cpuMs: cpuMs - before.cpuMs };
    });
  const [small, large] = [await cost(1000), await cost(10_000)];
  const names = { startMs: "start", cpuMs: "processor time at 1 Hz", rssMb: "memory" };
  return (["startMs", "cpuMs", "rssMb"] as const).map((key) => ({
    measure: `10,000 devices against 1,000, ${names[key]}`,
    value: large[key] / small[key],
    unit: "times",
    target: { atMost: 12 },
  }));
}

export const polling: Benchmark = {
  name: "polling",
  run: async () => [
    ...(await withMachine(machineOf(1000, 100), load)),
    await withMachine({ ...machineOf(1000, 100), recording: { file: "run.mcap" } }, longestPause),
    await fastestPolling(),
    ...(await growth()),
  ],
};
