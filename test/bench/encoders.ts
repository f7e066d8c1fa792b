// Encoders on the emulated chips. The figures are in the chip's own time, whatever the computer's speed.
import { underEncoderLoad } from "../boards/encoder-load.js";
import type { Benchmark, Figure } from "./benchmark.js";

const LOADS = [
  { encoders: 4, perSecond: 5000 },
  { encoders: 2, perSecond: 15_000 },
];

export const encoders: Benchmark = {
  name: "encoders",
  // It needs the AVR toolchain.
  onDemand: true,
  async run() {
    const figures: Figure[] = [];
    for (const type of ["uno", "mega"] as const) {
      for (const load of LOADS) {
        const found = await underEncoderLoad(type, { ...load, seconds: 5 });
        const under = `${type}, ${load.encoders} × ${load.perSecond} edges/s`;
        figures.push(
          {
            measure: `${under}: frames answered`,
            value: 100 * found.answered,
            unit: "%",
            target: { atLeast: 99 },
          },
          {
            measure: `${under}: lost`,
            value: found.lostCounts,
            unit: "counts",
            target: { atMost: 0 },
          },
          {
            measure: `${under}: worst servo pulse`,
            value: found.worstPulseErrorUs,
            unit: "µs off",
            target: { atMost: 20 },
          },
        );
      }
      for (const count of [1, 2, 4]) {
        const measure = `${type}, ${count} encoder(s): the most that each counts`;
        figures.push({ measure, value: await ceilingOf(type, count), unit: "edges/s" });
      }
    }
    return figures;
  },
};

/** Goes up in steps of 500 until a count is lost or marked. */
async function ceilingOf(type: "uno" | "mega", count: number): Promise<number> {
  for (let perSecond = count > 2 ? 5000 : 15_000; ; perSecond += 500) {
    const { lostCounts, faults } = await underEncoderLoad(type, {
      encoders: count,
      perSecond,
      seconds: 2,
    });
    if (lostCounts > 0 && faults === 0)
      throw new Error(`counts were lost unmarked at ${perSecond}`);
    if (faults > 0) return perSecond - 500;
  }
}
