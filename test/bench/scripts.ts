import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { startRuntime } from "bowler-sdk";
import { percentile, type Benchmark, type Figure } from "./benchmark.js";
import { motors } from "./programs.js";

const ROUNDS = 10;
const MISHAPS = {
  spins: "for (;;);",
  "throws in a timer": "setTimeout(() => { throw new Error(); }); await new Promise(() => {});",
  exits: "process.exit();",
};

/** How long a script takes to start, and one that goes wrong to be ended with its motor safe. */
export const scripts: Benchmark = {
  name: "scripts",
  async run() {
    const runtime = await startRuntime({ config: { providers: [motors("p")] } });
    const folder = mkdtempSync(join(tmpdir(), "bowler-bench-"));
    const file = join(folder, "main.ts");
    let drivenAt = NaN;
    runtime.onEvent((event) => {
      if (event.type === "call" && event.source === "script") drivenAt = performance.now();
    });

    const figures: Figure[] = [];
    const startsMs: number[] = [];
    for (const [what, code] of Object.entries(MISHAPS)) {
      writeFileSync(
        file,
        `export default async ({ call }) => { await call("p/m0", "set", { rpm: 1 }); ${code} };`,
      );
      const endsMs: number[] = [];
      for (let round = 0; round < ROUNDS; round++) {
        const askedAt = performance.now();
        await runtime.runScript(file).catch(() => undefined);
        if (!(drivenAt > askedAt)) throw new Error("the script made no call");
        startsMs.push(drivenAt - askedAt);
        endsMs.push(performance.now() - drivenAt);
      }
      const measure = `A script that ${what} is gone and its motor safe, slowest of ${ROUNDS}`;
      figures.push({ measure, value: Math.max(...endsMs), unit: "ms", target: { atMost: 1000 } });
    }
    await runtime.stop();
    rmSync(folder, { recursive: true });
    const measure = "From runScript to the script's first call, median";
    return [{ measure, value: percentile(startsMs, 0.5), unit: "ms" }, ...figures];
  },
};
