import { BowlerError, slicesOf } from "@bowler-sdk/core";
import type { History, HistoryBucket, Runtime } from "@bowler-sdk/core";
import * as z from "zod";
import { RawJson } from "../../client/json.js";
import { lazyMap } from "../json-pieces.js";
import { route } from "../route.js";
import { wholeText } from "../wire/requests.js";
import { SPAN, spanOf } from "../wire/times.js";

const BUCKETS_PER_PIECE = 100;

function historyOf({ history }: Runtime): History {
  if (history) return history;
  const problem =
    "this machine keeps no history; add `history: { keep_days: 14 }` to its runtime file";
  throw new BowlerError("HISTORY_DISABLED", problem);
}

export const historyRoute = route({
  method: "GET",
  path: "/v0/history",
  summary: "The past of numeric signals, as buckets with minimum, mean and maximum",
  query: z.object({
    source: z
      .array(z.string())
      .describe("provider/device/signal, with * for any text. All by default."),
    ...SPAN,
    points: wholeText
      .optional()
      .describe("The most buckets for each source: 500 by default, and up to 10,000."),
  }),
  response: "History",
  requires: historyOf,
  async handle({ runtime, query, response }) {
    const left = new AbortController();
    response.once("close", () => left.abort());
    const { from, to, stepMs, series } = await historyOf(runtime).query({
      ...spanOf(query, runtime.clock.wall(), "end"),
      sources: query.source.filter(Boolean),
      points: query.points,
      signal: left.signal,
    });
    return {
      from_epoch_ms: from,
      to_epoch_ms: to,
      step_ms: stepMs,
      series: lazyMap(series, ({ source, unit, buckets }) => ({
        source,
        unit,
        buckets: lazyMap(slicesOf(buckets, BUCKETS_PER_PIECE), bucketsJson),
      })),
    };
  },
});

/** Several items of the list at once, by the native writer, since an answer may have 250,000. */
function bucketsJson(buckets: readonly HistoryBucket[]): RawJson {
  const bodies = buckets.map(({ time, min = null, mean = null, max = null, gap, coverage }) => ({
    time,
    min,
    mean,
    max,
    gap,
    coverage,
  }));
  return new RawJson(JSON.stringify(bodies).slice(1, -1));
}
