// Dashboards poll these routes, so their JSON is written directly rather than built as objects.
import { BowlerError, type DeviceState, type Reading, type Runtime } from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";
import { OK_OPENING, sendPieces } from "../send.js";
import { quoted, valueText } from "../wire/values.js";
import { deviceAt } from "./devices.js";

const QUALITIES = ["OK", "STALE", "FAULT", "UNAVAILABLE"] as const;

export const MAX_BYTES = z
  .string()
  .regex(/^\d{1,9}$/, "expected a whole number of bytes")
  .transform(Number)
  .optional()
  .describe("A reading of more bytes than this has its size in place of its base64.");

export const stateRoutes = [
  route({
    method: "GET",
    path: "/v0/state",
    summary:
      "The latest readings of every device that has signals, or of the devices that you name",
    query: z.object({
      device_handle: z.array(z.string()).describe("Only these devices."),
      max_bytes: MAX_BYTES,
    }),
    response: "State",
    handle({ runtime, query, response, warn }) {
      const asked = query.device_handle;
      for (const handle of asked) {
        if (!runtime.device(handle)) warn(`device_handle "${handle}" matches no device`);
      }
      const devices =
        asked.length > 0 ? [...new Set(asked)].map((handle) => ({ handle })) : runtime.devices();
      return sendPieces(response, statePieces(runtime, devices, query.max_bytes));
    },
  }),
  route({
    method: "GET",
    path: "/v0/state/{provider_id}/{device_id}",
    summary: "The latest readings of one device, or 503 if it has no signals",
    query: z.object({
      signal_id: z.array(z.string()).describe("Only these signals."),
      max_bytes: MAX_BYTES,
    }),
    response: "DeviceState",
    handle({ runtime, params, query, response, warn }) {
      const { handle, signals } = deviceAt(runtime, params);
      for (const id of query.signal_id) {
        if (!signals.some((signal) => signal.id === id)) warn(`${handle} has no signal "${id}"`);
      }
      const whole = runtime.state.device(handle);
      if (!whole) throw new BowlerError("UNAVAILABLE", `${handle} has no signals, and so no state`);
      const device = query.signal_id.length > 0 ? narrowed(whole, query.signal_id) : whole;
      const isShown = readingsShown(runtime)(device);
      const members = membersOf(device, isShown, query.max_bytes);
      return sendPieces(response, [`${opening(runtime)},${members}}`]);
    },
  }),
];

function* statePieces(
  runtime: Runtime,
  devices: Iterable<{ readonly handle: string }>,
  maxBytes: number | undefined,
): Generator<string> {
  const isShown = readingsShown(runtime);
  yield `${opening(runtime)},"devices":[`;
  let separator = "";
  for (const { handle } of devices) {
    const device = runtime.state.device(handle);
    if (!device) continue;
    yield `${separator}{${membersOf(device, isShown(device), maxBytes)}}`;
    separator = ",";
  }
  yield "]}";
}

/** As in Anolis, a failed read leaves no values, while those of a provider that is down stay. */
function readingsShown(runtime: Runtime): (device: DeviceState) => boolean {
  let down: string[] | undefined;
  return ({ available, providerId }) =>
    available ||
    (down ??= runtime
      .providers()
      .flatMap((provider) => (provider.available ? [] : provider.id))).includes(providerId);
}

function narrowed(device: DeviceState, signalIds: readonly string[]): DeviceState {
  const readings = device.readings.filter(({ signalId }) => signalIds.includes(signalId));
  const worst = QUALITIES.findLast((rank) => readings.some(({ quality }) => quality === rank));
  return { ...device, readings, quality: device.available ? (worst ?? "OK") : "UNAVAILABLE" };
}

function opening({ clock }: Runtime): string {
  return `${OK_OPENING}"generated_at_epoch_ms":${Math.floor(clock.wall())}`;
}

function membersOf(device: DeviceState, isShown: boolean, maxBytes: number | undefined): string {
  const ids = `"provider_id":${quoted(device.providerId)},"device_id":${quoted(device.deviceId)}`;
  return `${ids},"quality":"${device.quality}","values":[${isShown ? readingsText(device.readings, maxBytes) : ""}]`;
}

function readingsText(readings: readonly Reading[], maxBytes: number | undefined): string {
  let text = "";
  let stamp = "";
  let previous: Reading | undefined;
  for (const reading of readings) {
    const { signalId, type, value, quality, timestamp, ageMs, metadata } = reading;
    // The readings of one read mostly share these, and writing numbers is the slow part.
    if (
      quality !== previous?.quality ||
      timestamp !== previous.timestamp ||
      ageMs !== previous.ageMs
    ) {
      stamp = `,"quality":"${quality}","timestamp_epoch_ms":${Math.floor(timestamp)},"age_ms":${Math.floor(ageMs)}}`;
    }
    text += `${previous ? ',{"signal_id":' : '{"signal_id":'}${quoted(signalId)},"value":${valueText(type, value, maxBytes)}`;
    if (Object.keys(metadata).length > 0) text += `,"metadata":${JSON.stringify(metadata)}`;
    text += stamp;
    previous = reading;
  }
  return text;
}
