import type { ApiHistory, ApiHistoryBucket } from "@bowler-sdk/server";
import { printable } from "../../table.js";
import { localTime, spanFlags } from "../../time-flags.js";
import { connect, print, type Flags } from "./actions.js";
import { titled } from "./render.js";

export interface HistoryFlags extends Flags {
  readonly from?: string;
  readonly to?: string;
  readonly points: number;
}

export async function history(source: readonly string[], flags: HistoryFlags): Promise<void> {
  // A time ago goes by the machine's clock, which the history has, so the machine reads it.
  const span = spanFlags(flags, "end", (text) => text);
  print(await connect(flags).history({ source, ...span, points: flags.points }), render, flags);
}

function render({ series, step_ms }: ApiHistory): string {
  const tables = series.map(({ source, unit, buckets }) => {
    const rows = buckets.map((bucket) => [
      localTime(bucket.time, { withMs: step_ms < 1000 }),
      String(bucket.min ?? ""),
      renderMean(bucket),
      String(bucket.max ?? ""),
      renderGap(bucket),
    ]);
    const title = printable(unit ? `${source} [${unit}]` : source);
    return `${title}\n${titled(["TIME", "MIN", "MEAN", "MAX", "GAP"], rows)}`;
  });
  return tables.join("\n\n");
}

/** Rounded for reading, but never to beyond the minimum or the maximum. */
function renderMean({ min, mean, max }: ApiHistoryBucket): string {
  if (min === null || mean === null || max === null) return "";
  const rounded = Number(mean.toPrecision(7));
  return String(rounded >= min && rounded <= max ? rounded : mean);
}

function renderGap({ gap, coverage }: ApiHistoryBucket): string {
  if (!gap) return "";
  return coverage === 0 ? "no data" : `${Math.min(99, Math.ceil(100 * (1 - coverage)))}% missing`;
}
