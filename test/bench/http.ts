// Requests on kept-alive connections. With one at a time, a stall on Nagle's algorithm would show.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type Benchmark, compareRates, type Figure, percentile } from "./benchmark.js";
import { bodyOf, connectHttp, SET_CARD } from "./http-client.js";
import { cards, program } from "./programs.js";
import { withMachine } from "./served-machine.js";

type Request = readonly [path: string, body?: string];
const CALL: Request = ["/v0/call", SET_CARD];
const STATE: Request = ["/v0/state"];
const CONNECTIONS = 16;
/** Enough that the wait for the last of them hardly counts. */
const BURST = 320;

async function inSequence(ports: readonly [number, number], request: Request): Promise<Rates> {
  const [ours, bare] = await Promise.all([connectHttp(ports[0]), connectHttp(ports[1])]);
  const rates = await compareRates(
    { ours: () => ours.ask(...request), bare: () => bare.ask(...request) },
    { warmUpMs: 4000 },
  );
  for (const connection of [ours, bare]) connection.close();
  return rates;
}

interface Rates {
  readonly ours: number;
  readonly bare: number;
}

async function sideBySide(port: number, request: Request): Promise<number> {
  const all = await Promise.all(Array.from({ length: CONNECTIONS }, () => connectHttp(port)));
  const burst = (): Promise<unknown> => {
    let left = BURST;
    return Promise.all(
      all.map(async ({ ask }) => {
        while (left-- > 0) await ask(...request);
      }),
    );
  };
  const rates = await compareRates({ burst });
  for (const connection of all) connection.close();
  return rates.burst * BURST;
}

async function smallMachine(port: number): Promise<Figure[]> {
  const first = await connectHttp(port);
  const bare = spawn(process.execPath, [program("bare-server"), bodyOf(await first.ask(...STATE))]);
  first.close();
  try {
    const ports = [port, Number(String(await once(bare.stdout, "data")))] as const;
    const [call, state] = [await inSequence(ports, CALL), await inSequence(ports, STATE)];
    const ratio = (measure: string, rates: Rates, atLeast: number): Figure => ({
      measure: `${measure}, in sequence`,
      value: rates.ours,
      unit: "/s",
      baseline: rates.bare,
      target: { atLeast },
    });
    const parallel = async (name: string, request: Request, atLeast: number): Promise<Figure> => ({
      measure: `${name}, on ${CONNECTIONS} connections`,
      value: await sideBySide(port, request),
      unit: "/s",
      target: { atLeast },
    });
    return [
      ratio("`POST /v0/call`", call, 0.7),
      await parallel("`POST /v0/call`", CALL, 3800),
      ratio("`GET /v0/state`, 4 devices", state, 0.6),
      await parallel("`GET /v0/state`, 4 devices", STATE, 5940),
    ];
  } finally {
    bare.kill();
  }
}

async function largeState(port: number): Promise<Figure> {
  const { ask, close } = await connectHttp(port);
  const times: number[] = [];
  for (let round = 0; round < 120; round++) {
    const start = performance.now();
    await ask(...STATE);
    times.push(performance.now() - start);
  }
  close();
  return {
    measure: "`GET /v0/state`, 1,000 devices, median",
    value: percentile(times.slice(20), 0.5),
    unit: "ms",
    target: { atMost: 20 },
  };
}

export const http: Benchmark = {
  name: "http",
  run: async () => [
    ...(await withMachine({ providers: [cards("p", 4)] }, ({ port }) => smallMachine(port))),
    await withMachine({ providers: [cards("p", 1000)] }, ({ port }) => largeState(port)),
  ],
};
