import { once } from "node:events";
import { ApiClient, type ApiDeviceState, ApiError, stringifyJson } from "@bowler-sdk/server";
import { printable } from "../../table.js";
import { parseArguments } from "./parse-arguments.js";
import {
  renderAlarms,
  renderCapabilities,
  renderDevices,
  renderEvent,
  renderResults,
  renderState,
  renderStop,
} from "./render.js";
import { resolveTarget } from "./resolve-target.js";
import { waitForMove } from "./wait-for-move.js";

/** Of a larger value, such as a camera's frame, `watch` shows the size. */
const MAX_SHOWN_BYTES = 1024;

export interface Flags {
  readonly url: string;
  readonly token?: string;
  readonly json?: boolean;
  readonly lease?: string;
  readonly wait?: boolean;
  readonly clear?: boolean;
  readonly reason?: string;
  readonly acknowledge?: string;
}

export function connect({ url, token = process.env.ANOLIS_API_TOKEN }: Flags): ApiClient {
  return new ApiClient({ url: url.includes("://") ? url : `http://${url}`, token: token?.trim() });
}

export function print<T>(value: T, render: (value: T) => string, { json }: Flags): void {
  console.log(json ? stringifyJson(value) : render(value));
}

export async function devices(handle: string | undefined, flags: Flags): Promise<void> {
  const client = connect(flags);
  if (handle === undefined) print(await client.devices(), renderDevices, flags);
  else print(await client.capabilities(handle), renderCapabilities, flags);
}

export async function state(target: string | undefined, flags: Flags): Promise<void> {
  const client = connect(flags);
  if (target === undefined) print(await client.state(), renderState, flags);
  else print(await stateOf(client, target), (device) => renderState([device]), flags);
}

/** The readings of `provider/device`, or the one of `provider/device/signal`. */
async function stateOf(client: ApiClient, target: string): Promise<ApiDeviceState> {
  if (target.split("/").length <= 2) return client.deviceState(target);
  const { provider_id = "", device_id = "", signal_id } = await resolveTarget(client, target);
  const device = await client.deviceState(`${provider_id}/${device_id}`);
  if (signal_id === undefined) return device;
  return { ...device, values: device.values.filter((one) => one.signal_id === signal_id) };
}

export async function call(
  { handle, name, pairs }: { handle: string; name: string; pairs: readonly string[] },
  flags: Flags,
): Promise<void> {
  const client = connect(flags);
  const { functions } = await client.capabilities(handle);
  const declared = functions.find((known) => known.name === name)?.args ?? {};
  const args = parseArguments(pairs, declared);
  if (flags.wait) {
    const move = await waitForMove(client, { handle, name, args, lease: flags.lease });
    const { id: move_id, durationMs: duration_ms, unknownStart: unknown_start } = move;
    const arrived = { state: "arrived", move_id, duration_ms, unknown_start };
    print(arrived, () => `Move ${move_id} of ${handle} has arrived`, flags);
    return;
  }
  const answer = await client.call(handle, name, args, flags);
  print(answer, ({ results }) => renderResults(results), flags);
}

export async function watch(target: string | undefined, flags: Flags): Promise<void> {
  const client = connect(flags);
  const filter = target ? await resolveTarget(client, target) : {};
  const ended = new AbortController();
  const { signal } = ended;
  const end = (): void => ended.abort();
  const events = await client.events({
    ...filter,
    max_bytes: flags.json ? undefined : MAX_SHOWN_BYTES,
    signal,
  });
  process.once("SIGINT", end).once("SIGTERM", end).stdout.on("error", end);
  console.error(`Watching ${flags.url}`);
  for await (const event of events) {
    if (process.stdout.write(`${flags.json ? stringifyJson(event) : renderEvent(event)}\n`))
      continue;
    await once(process.stdout, "drain", { signal }).catch(end);
  }
}

export async function mode(wanted: string | undefined, flags: Flags): Promise<void> {
  const client = connect(flags);
  const current = await (wanted === undefined
    ? client.mode()
    : client.setMode(wanted.toUpperCase()));
  print({ mode: current }, () => current, flags);
}

export async function alarms(flags: Flags): Promise<void> {
  const client = connect(flags);
  if (flags.acknowledge === undefined) print(await client.alarms(), renderAlarms, flags);
  else print(await client.acknowledge(flags.acknowledge), (one) => renderAlarms([one]), flags);
}

export async function rearm(handle: string | undefined, flags: Flags): Promise<void> {
  const waiting = await connect(flags).rearm(handle);
  const done = handle === undefined ? "Every device is armed" : `${handle} is armed`;
  if (waiting.length === 0 || handle !== undefined || flags.json)
    print({ device_loss_latched: waiting }, () => done, flags);
  if (waiting.length === 0) return;
  const names = printable(waiting.join(", "));
  if (handle === undefined)
    throw new ApiError("DEVICE_DISARMED", `${names} cannot be re-armed until read well again`);
  console.error(`WARNING: still disarmed: ${names}`);
}

export async function estop(words: readonly string[], flags: Flags): Promise<void> {
  const client = connect(flags);
  if (flags.clear) {
    if (words.length > 0) {
      const problem = "--clear releases the whole machine, and takes no name or unknown option";
      throw new ApiError("INVALID_ARGUMENT", problem);
    }
    await client.clearEmergencyStop();
    print({ latched: false }, () => "Stop cleared", flags);
    return;
  }
  // The words after a misspelt flag may be a token, so they are not stored as the reason.
  const unknownFlag = words.find((word) => /^--?[a-z]/i.test(word))?.replace(/=.*/s, "");
  const reason = flags.reason ?? (unknownFlag ? undefined : words.join(" ") || undefined);
  const report = await client.emergencyStop(reason);
  print(report, renderStop, flags);
  await warnOfReplay(client);
  const failed = report.actions.filter(({ success }) => !success).length;
  if (failed > 0)
    throw new ApiError("STOP_UNCONFIRMED", `${failed} safe call(s) were not confirmed`);
  if (unknownFlag) {
    const problem = `there is no option ${unknownFlag}; the stop was sent to ${flags.url} regardless`;
    throw new ApiError("INVALID_ARGUMENT", problem);
  }
}

/** A replay listens on the same port as a real machine and confirms every safe call, so say so. */
async function warnOfReplay(client: ApiClient): Promise<void> {
  // The stop's own report stands whether or not this is answered.
  const health = await client
    .get<{ providers: { recorded: boolean }[] }>("/v0/providers/health?devices=false")
    .catch(() => undefined);
  if (health?.providers.some(({ recorded }) => recorded))
    console.error("WARNING: this machine plays a recording, so the stop reached no hardware");
}
