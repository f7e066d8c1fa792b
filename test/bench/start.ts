// How soon things are up: the command, a machine, and a provider after its death.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { startRuntime } from "bowler-sdk";
import { AdppClient, streamChannel } from "bowler-sdk/adpp";
import { type Benchmark, type Figure, medianOf } from "./benchmark.js";
import { BOWLER, cards, program } from "./programs.js";
import { withMachine } from "./served-machine.js";

async function runMs(...args: string[]): Promise<number> {
  const began = performance.now();
  await once(spawn(process.execPath, args, { stdio: "ignore" }), "exit");
  return performance.now() - began;
}

/** From the provider's spawn to its answer to Hello. */
async function providerStartMs(devices: number): Promise<number> {
  const began = performance.now();
  const child = spawn(process.execPath, [program("card-provider"), String(devices)]);
  const channel = streamChannel({ input: child.stdout, output: child.stdin });
  const client = new AdppClient({ channel });
  await client.handshake();
  const tookMs = performance.now() - began;
  client.close();
  await once(child, "exit");
  return tookMs;
}

function machineStartMs(devices: number): Promise<number> {
  return withMachine({ providers: [cards("p", devices)] }, ({ startMs }) =>
    Promise.resolve(startMs),
  );
}

/** The provider's start is measured afresh each time, since it varies with the machine's load. */
async function lessProviderStart(tookMs: number): Promise<number> {
  return tookMs - (await providerStartMs(1));
}

async function recoveryMs(): Promise<number> {
  const restart_policy = { enabled: true, backoff_ms: [100, 100, 100], success_reset_ms: 100 };
  const runtime = await startRuntime({
    config: { providers: [{ ...cards("p"), restart_policy }] },
  });
  const tookMs = await medianOf(9, async () => {
    await sleep(300);
    const events = runtime.events({ types: ["device_availability"] });
    const began = performance.now();
    process.kill(runtime.providers()[0]?.pid ?? NaN, "SIGKILL");
    for await (const event of events) if (event.type !== "gap" && event.available) break;
    if (runtime.state.device("p/card0")?.quality !== "OK") throw new Error("no fresh values");
    return lessProviderStart(performance.now() - began);
  });
  await runtime.stop();
  return tookMs;
}

function figure(measure: string, value: number, atMost?: number, unit = "ms"): Figure {
  return { measure, value, unit, target: atMost === undefined ? undefined : { atMost } };
}

export const start: Benchmark = {
  name: "start",
  async run() {
    const ownMs = await medianOf(9, () => providerStartMs(1));
    const aside = "the provider's own start aside";
    const idleMb = await withMachine({ providers: [cards("p", 4)] }, async ({ ask }) => {
      await sleep(10_000);
      return (await ask("usage")).rssMb;
    });
    return [
      figure("Bare Node, start to exit", await medianOf(15, () => runMs("-e", "0"))),
      figure("`bowler --help`", await medianOf(15, () => runMs(BOWLER, "--help")), 120),
      figure("An SDK provider's own start", ownMs),
      figure(
        `Start to serving, ${aside}`,
        await medianOf(9, () => machineStartMs(1).then(lessProviderStart)),
        300,
      ),
      figure(
        "Start to serving with 1,000 devices",
        await medianOf(5, () => machineStartMs(1000)),
        1000,
      ),
      figure(`Kill to fresh values with 100 ms backoff, ${aside}`, await recoveryMs(), 150),
      figure("Idle memory of the runtime's process", idleMb, 80, "MB"),
    ];
  },
};
