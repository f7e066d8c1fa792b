// Whether readers and exports can delay a stop. The routes are those that the server itself lists.
import { fork } from "node:child_process";
import { once, setMaxListeners } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import type { Order } from "./exporting-app.js";
import { bodyOf, connectHttp } from "./http-client.js";
import { program } from "./programs.js";

const DEVICES = 10_000;
const CLIENTS = 12;
const STOPS_PER_ROUTE = 20;
const WATCH_MS = 3000;
const SAFE_AT = JSON.stringify({ provider_id: "drive", device_id: "m9", function_name: "safe_at" });

type Ask = (order: Order) => Promise<number>;

/** From sending the request until the last motor's provider has made it safe. */
async function timeStops(port: number, count: number): Promise<number[]> {
  const { ask, close } = await connectHttp(port);
  const delaysMs: number[] = [];
  for (let round = 0; round < count; round++) {
    await sleep(20 + (round % 37));
    const pressedAt = process.hrtime.bigint();
    await ask("/v0/estop", "{}");
    const [, safeAt = ""] = /"uint64":"?(\d+)/.exec(bodyOf(await ask("/v0/call", SAFE_AT))) ?? [];
    delaysMs.push(Number(BigInt(safeAt) - pressedAt) / 1e6);
    await ask("/v0/estop/clear", "{}");
  }
  close();
  return delaysMs;
}

/** Those that this machine answers. */
async function readableRoutes(port: number): Promise<string[]> {
  const base = `http://127.0.0.1:${port}`;
  const { paths } = (await (await fetch(`${base}/v0/openapi.json`)).json()) as { paths: object };
  const routes: string[] = [];
  for (const [template, methods] of Object.entries(paths)) {
    const path = template.replace("{provider_id}", "p").replace("{device_id}", "t0");
    if (!("get" in methods)) continue;
    const { ok, body } = await fetch(base + path);
    await body?.cancel();
    if (ok) routes.push(path);
  }
  return routes;
}

async function keepReading(port: number, path: string, signal: AbortSignal): Promise<void> {
  if (path === "/v0/events") {
    get({ port, path, signal }, (stream) => stream.resume()).on("error", () => undefined);
    return;
  }
  const { ask, close } = await connectHttp(port);
  while (!signal.aborted) await ask(path);
  close();
}

async function measure(port: number, ask: Ask): Promise<Figure[]> {
  const routes = await readableRoutes(port);
  const idleStops = await timeStops(port, STOPS_PER_ROUTE * routes.length);
  await ask("longest pause");
  await sleep(WATCH_MS * routes.length);
  const idlePauseMs = await ask("export");

  const loadedStops: number[] = [];
  let worst = { path: "", pauseMs: 0 };
  for (const path of routes) {
    const over = new AbortController();
    setMaxListeners(CLIENTS, over.signal);
    await ask("longest pause");
    const clients = Array.from({ length: CLIENTS }, () => keepReading(port, path, over.signal));
    await sleep(WATCH_MS);
    const stops = await timeStops(port, STOPS_PER_ROUTE);
    loadedStops.push(...stops);
    over.abort();
    await Promise.all(clients);
    const pauseMs = await ask("longest pause");
    if (process.env.BOWLER_BENCH_DETAIL) console.error(path, pauseMs, Math.max(...stops));
    if (pauseMs > worst.pauseMs) worst = { path, pauseMs };
  }

  const idleMs = percentile(idleStops, 0.99);
  const load = `${CLIENTS} clients on each of ${routes.length} routes in turn, and an export`;
  return [
    { measure: "Longest pause with 10,000 devices, idle", value: idlePauseMs, unit: "ms" },
    {
      measure: `Longest pause with ${load} (at \`${worst.path}\`)`,
      value: worst.pauseMs,
      unit: "ms",
      target: { atMost: 15 },
    },
    { measure: "Stop over HTTP with 10,000 devices, idle, p99", value: idleMs, unit: "ms" },
    {
      measure: "What that load adds to it",
      value: percentile(loadedStops, 0.99) - idleMs,
      unit: "ms",
      target: { atMost: 10 },
    },
  ];
}

export const load: Benchmark = {
  name: "load",
  async run() {
    const folder = mkdtempSync(join(tmpdir(), "bowler-bench-"));
    const app = fork(program("exporting-app"), [folder, String(DEVICES)]);
    const answer = async (): Promise<number> => (await once(app, "message"))[0] as number;
    try {
      return await measure(await answer(), (order) => (app.send(order), answer()));
    } finally {
      app.kill();
      await once(app, "exit");
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
