import { BowlerError } from "@bowler-sdk/core";
import { ANSWERED, route } from "../route.js";
import { deviceAt } from "./devices.js";

/** A provider names the type, and must not be able to put a page or a script on this origin. */
const SHOWN_TYPES = ["image/jpeg", "image/png", "image/webp"];
const OTHER_TYPE = "application/octet-stream";

export const signalBytesRoute = route({
  method: "GET",
  path: "/v0/state/{provider_id}/{device_id}/{signal_id}/bytes",
  summary: "The latest value of a bytes signal as a file, such as a camera's JPEG",
  response: { mediaType: OTHER_TYPE },
  handle({ runtime, params, response }) {
    const { handle, signals } = deviceAt(runtime, params.slice(0, 2));
    const signalId = params[2] ?? "";
    const type = signals.find(({ id }) => id === signalId)?.type;
    if (!type) throw new BowlerError("NOT_FOUND", `${handle} has no signal "${signalId}"`);
    const name = `${handle}/${signalId}`;
    if (type !== "bytes")
      throw new BowlerError("INVALID_ARGUMENT", `${name} is of type ${type}, not bytes`);

    const reading = runtime.state.signal(handle, signalId);
    if (reading?.type !== "bytes" || reading.quality === "UNAVAILABLE") {
      const reason = reading?.metadata.error;
      throw new BowlerError(
        "UNAVAILABLE",
        `${name} has no value now${reason ? `: ${reason}` : ""}`,
      );
    }
    const { value, quality, timestamp, metadata } = reading;
    response.writeHead(200, {
      "content-type": SHOWN_TYPES.find((shown) => shown === metadata.media_type) ?? OTHER_TYPE,
      "content-length": value.length,
      "cache-control": "no-store",
      "x-content-type-options": "nosniff",
      "bowler-quality": quality,
      "bowler-timestamp-ms": Math.floor(timestamp),
    });
    response.end(value);
    return ANSWERED;
  },
});
