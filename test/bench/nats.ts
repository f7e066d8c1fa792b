import { spawn, type ChildProcess } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { connect } from "@nats-io/transport-node";
import { startRuntime } from "bowler-sdk";
import { startNatsServer } from "../support/nats-server.js";
import { compareRates, percentile, type Benchmark, type Figure } from "./benchmark.js";
import { program } from "./programs.js";

const BRIDGES = 20;
const DEVICES = 50;
/** Forty Node processes on one computer take this long to compile their hot code. */
const WARM_UP_MS = 60_000;
const WATCH_MS = 10_000;

/** Starts a Node program, and waits until it says that it is ready. */
async function launch(args: string[]): Promise<ChildProcess> {
  const child = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });
  await new Promise((resolve, reject) => {
    child.stderr.on("data", (text: Buffer) => text.includes("Ready") && resolve(undefined));
    child.on("exit", () => reject(new Error(`${args.join(" ")} ended`)));
  });
  return child;
}

function bridge(url: string, subject: string, devices: number): Promise<ChildProcess> {
  const provider = [process.execPath, program("motor-provider"), String(devices)];
  return launch([
    program("../../../dist/entries/bowler"),
    "bridge",
    "--nats",
    url,
    "--subject",
    subject,
    "--",
    ...provider,
  ]);
}

function end(children: ChildProcess[]): Promise<unknown> {
  return Promise.all(children.map((child) => (child.kill(), once(child, "exit"))));
}

async function calls(url: string): Promise<Figure[]> {
  const peers = [await launch([program("nats-peer"), url]), await bridge(url, "one", 1)];
  const nats = await connect({ servers: url });
  const runtime = await startRuntime({
    config: { providers: [{ id: "p", nats: { url, subject: "one" } }] },
  });
  const payload = Buffer.alloc(40);
  let rpm = 0;
  const rates = await compareRates(
    {
      bare: () => nats.request("echo", payload),
      routed: () => runtime.call("p/m0", "set", { rpm: rpm++ }),
    },
    { warmUpMs: 8000 },
  );
  await Promise.all([nats.close(), runtime.stop()]);
  await end(peers);
  const measure = "`runtime.call` through a bridge, with its read-back, in sequence";
  return [
    {
      measure,
      value: rates.routed,
      unit: "calls/s",
      baseline: rates.bare,
      target: { atLeast: 0.4 },
    },
  ];
}

async function scale(url: string): Promise<Figure[]> {
  const ids = Array.from({ length: BRIDGES }, (_, index) => `b${index}`);
  const bridges: ChildProcess[] = [];
  for (const id of ids) bridges.push(await bridge(url, id, DEVICES));
  const providers = ids.map((id) => ({ id, nats: { url, subject: id } }));
  const runtime = await startRuntime({ config: { providers, polling: { interval_ms: 100 } } });
  await sleep(WARM_UP_MS);

  const agesMs: number[] = [];
  let lapses = 0;
  runtime.onEvent(({ type }) => (lapses += Number(type === "quality_change")));
  const [began, cpuBefore] = [performance.now(), process.cpuUsage()];
  while (performance.now() - began < WATCH_MS) {
    await sleep(333);
    for (const { readings } of runtime.state.devices()) agesMs.push(readings[0]?.ageMs ?? Infinity);
  }
  const { user, system } = process.cpuUsage(cpuBefore);
  const cpu = (user + system) / 10 / (performance.now() - began);
  const notOk = lapses;
  await runtime.stop();
  await end(bridges);
  const what = `${BRIDGES} bridges of ${DEVICES} devices at 10 Hz`;
  return [
    { measure: `${what}: age of a reading, p99`, value: percentile(agesMs, 0.99), unit: "ms" },
    {
      measure: `${what}: readings that stopped being OK`,
      value: notOk,
      unit: "in 10 s",
      target: { atMost: 0 },
    },
    { measure: `${what}: the runtime's processor time`, value: cpu, unit: "% of a core" },
  ];
}

export const nats: Benchmark = {
  name: "nats",
  async run() {
    const server = await startNatsServer().catch(() => undefined);
    if (!server) {
      console.error("SKIPPED nats: needs nats-server: sudo apt-get install nats-server");
      return [];
    }
    try {
      return [...(await calls(server.url)), ...(await scale(server.url))];
    } finally {
      await server.kill();
    }
  },
};
