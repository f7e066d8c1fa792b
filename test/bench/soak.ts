// Ten minutes of calls, provider deaths, runs and clients that come and go. It reads /proc.
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { type Benchmark, type Figure, percentile } from "./benchmark.js";
import { connectHttp, SET_CARD } from "./http-client.js";
import { cards } from "./programs.js";
import { type ServedMachine, withMachine } from "./served-machine.js";

const MINUTES = 10;
const SAMPLES_PER_MINUTE = 12;
const UNITS = { memory: "MB", heap: "MB", descriptors: "", processes: "" };
type Held = Record<keyof typeof UNITS, number>;

function childrenOf(pid: number): number[] {
  const text = readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8");
  return text.split(" ").filter(Boolean).map(Number);
}

async function held({ pid, ask }: ServedMachine): Promise<Held> {
  const { rssMb, heapMb } = await ask("collect");
  const descriptors = readdirSync(`/proc/${pid}/fd`).length;
  return { memory: rssMb, heap: heapMb, descriptors, processes: childrenOf(pid).length };
}

/** Each is done over and over. A call may well find its provider dead. */
function activities({ pid, port }: ServedMachine): Record<string, () => Promise<unknown>> {
  const url = `http://127.0.0.1:${port}/v0`;
  const post = async (path: string): Promise<{ run?: { run_id: string } }> => {
    const init = { method: "POST", body: "{}", headers: { "content-type": "application/json" } };
    return (await (await fetch(url + path, init)).json()) as object;
  };
  let deaths = 0;
  return {
    async "bursts of 20 calls"() {
      await sleep(20);
      const { ask, close } = await connectHttp(port);
      try {
        for (let call = 0; call < 20; call++) await ask("/v0/call", SET_CARD);
      } finally {
        close();
      }
    },
    async "event streams"() {
      const leaving = new AbortController();
      await fetch(`${url}/events`, { signal: leaving.signal });
      await sleep(200);
      leaving.abort();
    },
    async "provider kills"() {
      await sleep(2000);
      const providers = childrenOf(pid);
      process.kill(providers[deaths++ % providers.length] ?? NaN, "SIGKILL");
    },
    async "recorded runs"() {
      const { run } = await post("/runs");
      await sleep(7000);
      await post(`/runs/${run?.run_id ?? ""}/close`);
      if (!run) throw new Error("no run was opened");
    },
  };
}

async function endure(machine: ServedMachine): Promise<Figure[]> {
  const over = new AbortController();
  const working = Object.entries(activities(machine)).map(async ([name, act]): Promise<Figure> => {
    let value = 0;
    while (!over.signal.aborted)
      value += await act().then(
        () => 1,
        () => 0,
      );
    return { measure: `Soak, ${name} completed`, value, unit: "" };
  });
  const samples: Held[] = [];
  while (samples.length < MINUTES * SAMPLES_PER_MINUTE) {
    await sleep(60_000 / SAMPLES_PER_MINUTE);
    samples.push(await held(machine));
  }
  over.abort();
  const inMinute = (minute: number, key: keyof Held): number => {
    const part = samples.slice((minute - 1) * SAMPLES_PER_MINUTE, minute * SAMPLES_PER_MINUTE);
    return percentile(
      part.map((sample) => sample[key]),
      0.5,
    );
  };
  const levels = (Object.keys(UNITS) as (keyof Held)[]).map((key) => ({
    measure: `Soak, ${key} in the last minute against the third`,
    value: inMinute(MINUTES, key),
    unit: UNITS[key],
    baseline: inMinute(3, key),
    target: { atMost: 1.1 },
  }));
  return [...(await Promise.all(working)), ...levels];
}

export const soak: Benchmark = {
  name: "soak",
  onDemand: true,
  run() {
    const providers = ["p", "q"].map((id) => ({
      ...cards(id, 20),
      restart_policy: { enabled: true },
    }));
    return withMachine({ providers, polling: { interval_ms: 50 } }, endure);
  },
};
