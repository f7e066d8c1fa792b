import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { VloopClient } from "bowler-sdk/vloop";
import { compareRates, type Benchmark, type Figure } from "./benchmark.js";

const COMPONENTS = 20;
const PARAMETERS_EACH = 10;
const IDLE_MS = 5000;

const bowler = fileURLToPath(new URL("entries/bowler.js", import.meta.resolve("bowler-sdk")));

function mapText(): string {
  const parameters = Array.from({ length: PARAMETERS_EACH }, (_, index) => ({
    name: `gain_${index}`,
    type: "Float64",
    length: 1,
    limit_min: 0,
  }));
  const components = Array.from({ length: COMPONENTS }, (_, index) => ({
    name: `loop_${index}`,
    type: "Loop",
    parameters,
  }));
  const root = { name: "root", type: "Root", parameters: [], components };
  return JSON.stringify([{ version: [0, 1, 0] }, root]);
}

async function idleLoad(phase: string): Promise<Figure> {
  // The compiler and the collector have work left from what ran before.
  await setTimeout(1500);
  const before = process.cpuUsage();
  await setTimeout(IDLE_MS);
  const { user, system } = process.cpuUsage(before);
  return {
    measure: `vloop client, idle beside ${phase} target`,
    value: (user + system) / (IDLE_MS * 10),
    unit: "% of a core",
    target: { atMost: 2 },
  };
}

async function measure(client: VloopClient): Promise<Figure[]> {
  const names = [...client.map.parameters.keys()];
  let value = 0;
  const batchOf = (size: number) => (): Promise<void> =>
    client.setMany(Object.fromEntries(names.slice(0, size).map((name) => [name, (value += 0.5)])));
  const idle = [await idleLoad("an unconfigured")];
  await batchOf(names.length)();
  idle.push(await idleLoad("a configured"));

  const rates = await compareRates({
    all: batchOf(names.length),
    some: batchOf(2 * PARAMETERS_EACH),
    one: batchOf(1),
  });
  const rate = (what: string, commands: number, target?: Figure["target"]): Figure => ({
    measure: `vloop commands ${what}`,
    value: commands,
    unit: "/s",
    target,
  });
  return [
    rate(`in batches of ${names.length}`, rates.all * names.length, { atLeast: 20_000 }),
    rate(`in batches of ${2 * PARAMETERS_EACH}`, rates.some * 2 * PARAMETERS_EACH, {
      atLeast: 20_000,
    }),
    rate("one at a time", rates.one),
    ...idle,
  ];
}

/** Validated, answered and saved commands, against the reference target in another process. */
export const vloop: Benchmark = {
  name: "vloop",
  async run() {
    const folder = mkdtempSync(join(tmpdir(), "bowler-bench-"));
    const [map, memory] = [join(folder, "map.json"), join(folder, "memory")];
    writeFileSync(map, mapText());
    const args = [bowler, "vloop", "target", "--map", map, "--memory", memory];
    const target = spawn(process.execPath, args, { stdio: ["ignore", "ignore", "pipe"] });
    try {
      await once(target.stderr, "data");
      const client = await VloopClient.connect({ memory });
      return await measure(client).finally(() => client.close());
    } finally {
      target.kill();
      rmSync(folder, { recursive: true, force: true });
    }
  },
};
