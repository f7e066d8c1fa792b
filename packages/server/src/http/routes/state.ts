// Dashboards poll these routes, so their JSON is written directly rather than built as objects.
import { BowlerError, type DeviceState, type Reading, type Runtime } from "@bowler-sdk/core";
import * as z from "zod";
import { route } from "../route.js";
import { sendOk, sendOkInTurns } from "../send.js";
import { quoted, valueText } from "../wire/values.js";
import { deviceAt } from "./devices.js";

const QUALITIES = ["OK", "STALE", "FAULT", "UNAVAILABLE"] as const;
/** A large machine's state at once would hold up its control for ten milliseconds and more. */
const DEVICES_PER_TURN = 128;

export const stateRoutes = [
  route({
    method: "GET",
    path: "/v0/state",
    summary: "The latest readings of every device that has signals",
    query: z.object({ device_handle: z.array(z.string()).describe("Only these devices.") }),
    response: "State",
    handle({ runtime, query, response }) {
      const asked = query.device_handle;
      const handles =
        asked.length > 0 ? [...new Set(asked)] : runtime.devices().map(({ handle }) => handle);
      const opening = `${generatedAt(runtime)},"devices":[`;
      return handles.length > DEVICES_PER_TURN
        ? sendOkInTurns(response, inSlices(runtime, handles, opening))
        : sendOk(response, `${opening}${devicesText(runtime, handles)}]`);
    },
  }),
  route({
    method: "GET",
    path: "/v0/state/{provider_id}/{device_id}",
    summary: "The latest readings of one device",
    query: z.object({ signal_id: z.array(z.string()).describe("Only these signals.") }),
    response: "DeviceState",
    handle({ runtime, params, query, response }) {
      const { handle } = deviceAt(runtime, params);
      const whole = runtime.state.device(handle);
      if (!whole) throw new BowlerError("UNAVAILABLE", `${handle} has no signals, and so no state`);
      const device = query.signal_id.length > 0 ? narrowed(whole, query.signal_id) : whole;
      const isShown = readingsShown(runtime)(device);
      return sendOk(response, `${generatedAt(runtime)},${membersOf(device, isShown)}`);
    },
  }),
];

function* inSlices(
  runtime: Runtime,
  handles: readonly string[],
  opening: string,
): Generator<string> {
  yield opening;
  let separator = "";
  for (let from = 0; from < handles.length; from += DEVICES_PER_TURN) {
    const text = devicesText(runtime, handles.slice(from, from + DEVICES_PER_TURN));
    if (text === "") continue;
    yield separator + text;
    separator = ",";
  }
  yield "]";
}

function devicesText(runtime: Runtime, handles: readonly string[]): string {
  const isShown = readingsShown(runtime);
  let text = "";
  for (const handle of handles) {
    const device = runtime.state.device(handle);
    if (device) text += `${text && ","}{${membersOf(device, isShown(device))}}`;
  }
  return text;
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

function generatedAt({ clock }: Runtime): string {
  return `"generated_at_epoch_ms":${Math.floor(clock.wall())}`;
}

function membersOf(device: DeviceState, isShown: boolean): string {
  const ids = `"provider_id":${quoted(device.providerId)},"device_id":${quoted(device.deviceId)}`;
  return `${ids},"quality":"${device.quality}","values":[${isShown ? readingsText(device.readings) : ""}]`;
}

function readingsText(readings: readonly Reading[]): string {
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
    text += `${previous ? ',{"signal_id":' : '{"signal_id":'}${quoted(signalId)},"value":${valueText(type, value)}`;
    if (Object.keys(metadata).length > 0) text += `,"metadata":${JSON.stringify(metadata)}`;
    text += stamp;
    previous = reading;
  }
  return text;
}
