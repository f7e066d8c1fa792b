import type { ServerResponse } from "node:http";
import { BowlerError, isBowlerError, parseDuration, parseNamed } from "@bowler-sdk/core";
import type { Download, Run } from "@bowler-sdk/core";
import * as z from "zod";
import { ANSWERED, route } from "../route.js";
import { writePaced } from "../send.js";
import { SPAN, spanOf } from "../wire/times.js";

const MEDIA_TYPES = {
  csv: "text/csv; charset=utf-8",
  jsonl: "application/x-ndjson",
  mcap: "application/octet-stream",
};
/** A client that takes nothing for so long would otherwise keep one of the few threads for ever. */
const MAX_STALL_MS = 60_000;
const MAX_NAME_LENGTH = 100;

export const runDataRoute = route({
  method: "GET",
  path: "/v0/runs/{run_id}/data",
  summary: "A run's recording as one file, even while the run is open",
  query: z.object({
    format: z.enum(["csv", "jsonl", "mcap"]).optional().describe("csv by default."),
    wide: z
      .enum(["true", "1", "false", "0"])
      .optional()
      .describe("For CSV: a column for each signal, and a row at a fixed step."),
    every: z
      .string()
      .optional()
      .describe("That step, such as 60s. 1s by default. It implies wide."),
    ...SPAN,
  }),
  response: { mediaType: Object.values(MEDIA_TYPES) },
  async handle({ runtime, params: [id = ""], query, request, response, warn }) {
    const left = new AbortController();
    response.once("close", () => left.abort());
    const { format = "csv" } = query;
    const { from, to } = spanOf(query, runtime.clock.wall(), "last");
    if (from && to && from > to)
      throw new BowlerError("INVALID_ARGUMENT", "from must not be after to");
    const run = await runtime.runs.get(id);
    const options = {
      format,
      wide: query.wide && (query.wide === "true" || query.wide === "1"),
      everyMs: parseNamed("every", query.every, parseDuration),
      from,
      to,
      signal: left.signal,
      onWarning: (text: string) => runtime.log.warn(`a download of the run ${id}: ${text}`),
    };
    try {
      await runtime.downloads.download(run.recording, options, async ({ problems, pieces }) => {
        const lacks = [...lossesOf(run), ...problems];
        if (lacks.length > 0) warn(`the run's data is not whole: ${lacks.join("; ")}`);
        response.writeHead(200, {
          "content-type": MEDIA_TYPES[format],
          "content-disposition": `attachment; filename="${fileNameOf(run)}.${format}"`,
          "cache-control": "no-store",
          "x-content-type-options": "nosniff",
          "bowler-data-whole": lacks.length > 0 ? "false" : run.data ? "true" : "unknown",
        });
        if (request.method !== "HEAD") await sendAll(response, pieces);
        response.end();
      });
    } catch (error) {
      if (!isBowlerError(error)) throw error;
      if (!response.headersSent) throw error.code === "FILE_NOT_FOUND" ? gone(run) : error;
      // The client gets all that could be read, and then learns from the missing end that it is not all.
      response.socket?.destroySoon();
    }
    return ANSWERED;
  },
});

async function sendAll(response: ServerResponse, pieces: Download["pieces"]): Promise<void> {
  response.flushHeaders();
  for await (const piece of pieces) {
    if (response.destroyed) return;
    const stalled = setTimeout(() => response.destroy(), MAX_STALL_MS);
    await writePaced(response, piece);
    clearTimeout(stalled);
  }
}

function lossesOf({ data }: Run): string[] {
  const { dropped = 0, deletedBytes = 0, interruptions = 0 } = data ?? {};
  return [
    dropped > 0 && `${dropped} samples were lost`,
    deletedBytes > 0 && `its first ${deletedBytes} bytes were deleted`,
    interruptions > 0 && `it was interrupted ${interruptions} time(s)`,
  ].filter((text) => text !== false);
}

function gone({ id, data }: Run): BowlerError {
  const why = data?.deletedBytes
    ? "was deleted to stay within recording.max_total_mb"
    : "is no longer in the data folder";
  return new BowlerError(
    "RUN_DATA_GONE",
    `the recording of the run ${id} ${why}; its record and notes remain`,
  );
}

/** A run's id begins with the machine's name, which may be any text. */
function fileNameOf({ id }: Run): string {
  return id
    .slice(-MAX_NAME_LENGTH)
    .replace(/[^\w-]+/g, "_")
    .replace(/^[_-]+/, "");
}
