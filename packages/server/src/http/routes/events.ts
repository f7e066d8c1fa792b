import { BowlerError, type Runtime, type RuntimeEvent } from "@bowler-sdk/core";
import * as z from "zod";
import { ANSWERED, route } from "../route.js";
import { chunksOf, writePaced } from "../send.js";
import { eventPieces } from "../wire/events.js";
import { wholeText } from "../wire/requests.js";
import { MAX_BYTES } from "./state.js";

const MAX_CLIENTS = 32;
const KEEP_ALIVE_MS = 15_000;
const EVENT_ID = /^\d{1,15}$/;

export const eventsRoute = route({
  method: "GET",
  path: "/v0/events",
  summary: "A stream of server-sent events, which the header `Last-Event-ID` resumes",
  query: z.object({
    provider_id: z.string().optional(),
    device_id: z.string().optional().describe("A device's id, or its handle."),
    signal_id: z.string().optional(),
    readings: z.enum(["true", "false"]).optional().describe("false leaves readings out."),
    readings_of: z.array(z.string()).describe("Send only the readings of these handles or ids."),
    calls: z.enum(["true", "false"]).optional().describe("Also send an event for each call."),
    max_bytes: MAX_BYTES,
    keep_alive_ms: wholeText
      .pipe(z.number().min(100).max(KEEP_ALIVE_MS))
      .optional()
      .describe("The silence after which a comment is sent."),
    last_event_id: z.string().regex(EVENT_ID).optional().describe("As the header does."),
  }),
  response: { mediaType: "text/event-stream" },
  async handle({ runtime, streams, query, request, response, warn }) {
    if (streams.size >= MAX_CLIENTS) {
      throw new BowlerError("UNAVAILABLE", `too many clients: ${MAX_CLIENTS} streams are open`);
    }
    for (const name of unknownDevices(runtime, query.readings_of)) {
      warn(`readings_of "${name}" matches no device`);
    }
    const header = String(request.headers["last-event-id"]);
    const after = EVENT_ID.test(header) ? header : query.last_event_id;
    response.writeHead(200, {
      "Content-Type": "text/event-stream",
      "Cache-Control": "no-cache",
      Connection: "keep-alive",
      "X-Accel-Buffering": "no",
    });
    if (request.method === "HEAD") {
      response.end();
      return ANSWERED;
    }

    const left = new AbortController();
    const { signal } = left;
    const events = runtime.events({
      provider: query.provider_id,
      device: query.device_id,
      signalId: query.signal_id,
      after: after === undefined ? undefined : Number(after),
      signal,
    });
    const followed = new Set(query.readings_of);
    const isWanted = (event: RuntimeEvent): boolean => {
      if (event.type === "call") return query.calls === "true";
      if (event.type !== "state_update" && event.type !== "quality_change") return true;
      if (query.readings === "false") return false;
      return followed.size === 0 || followed.has(event.handle) || followed.has(event.deviceId);
    };
    let isMidEvent = false;
    const keepAlive = setInterval(() => {
      if (!isMidEvent && !response.writableEnded && !response.writableNeedDrain)
        response.write(": keepalive\n\n");
    }, query.keep_alive_ms ?? KEEP_ALIVE_MS);
    streams.add(response);
    response.on("close", () => left.abort()).flushHeaders();

    try {
      for await (const event of events) {
        if (!isWanted(event)) continue;
        isMidEvent = true;
        for (const chunk of chunksOf(eventPieces(event, query.max_bytes))) {
          if (response.writableEnded || chunk === "") break;
          keepAlive.refresh();
          // While this waits, events pile up in the runtime's bounded queue and give way to a gap.
          await writePaced(response, chunk);
        }
        isMidEvent = false;
        if (response.writableEnded) break;
      }
    } finally {
      clearInterval(keepAlive);
      streams.delete(response);
      response.end();
    }
    return ANSWERED;
  },
});

function unknownDevices(runtime: Runtime, names: readonly string[]): string[] {
  const others = names.filter((name) => !runtime.device(name));
  if (others.length === 0) return [];
  const ids = new Set(runtime.devices().map(({ id }) => id));
  return others.filter((name) => !ids.has(name));
}
