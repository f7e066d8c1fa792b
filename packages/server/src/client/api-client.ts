// This folder uses only what Node and browsers both have, so that the console can bundle it.
import { ApiError } from "./api-error.js";
import type {
  ApiHistory,
  ApiHistoryQuery,
  ApiParameter,
  ApiRun,
  ApiRunData,
  ApiRunDataOptions,
} from "./data-types.js";
import { stringifyJson } from "./json.js";
import type { ApiLimb, ApiMove } from "./limb-types.js";
import type {
  ApiArgumentValues,
  ApiCallParameters,
  ApiHandle,
  ApiJointName,
  ApiLimbHandle,
  ApiMemberName,
  ApiTypedReading,
  ApiTypedResult,
} from "./machine-types.js";
import { decodeMesh, type ApiMesh } from "./mesh-format.js";
import { findMisspeltKey } from "./misspelt-keys.js";
import { RemoteLimb } from "./remote-limb.js";
import { Transport } from "./transport.js";
import type {
  ApiAlarm,
  ApiCapabilities,
  ApiDevice,
  ApiDeviceState,
  ApiEvent,
  ApiEventFilter,
  ApiStopReport,
} from "./types.js";

/** The longest reason for a stop that the server keeps. */
export const MAX_REASON_LENGTH = 1000;

const FILTER_KEYS = Object.keys({
  provider_id: 0,
  device_id: 0,
  signal_id: 0,
  readings: 0,
  readings_of: 0,
  calls: 0,
  max_bytes: 0,
  after: 0,
  signal: 0,
} satisfies Record<keyof ApiEventFilter, 0>);

const HISTORY_KEYS: (keyof ApiHistoryQuery)[] = ["source", "from", "to", "points"];
const RUN_DATA_KEYS: (keyof ApiRunDataOptions)[] = ["format", "wide", "every", "from", "to"];

/** Where an {@link ApiClient} finds the machine, and how it authenticates. */
export interface ApiClientOptions {
  /** Such as `http://127.0.0.1:8080`. */
  readonly url: string;
  /** The bearer token, for a machine with `http.auth_enabled`. */
  readonly token?: string;
  /** How long one request may take, in milliseconds. 60,000 by default. */
  readonly timeoutMs?: number;
}

/**
 * Talks to a running machine over HTTP, from Node or a browser. Handles are `provider/device`. With
 * a `Machine` from `bowler types`, a wrong handle, name or argument does not compile.
 *
 * @example
 * ```ts
 * import { ApiClient } from "bowler-sdk/client";
 *
 * const machine = new ApiClient({ url: "http://127.0.0.1:8080" });
 * await machine.call("sim0/tempctl0", "set_setpoint", { value: 40 });
 * console.log(await machine.signal("sim0/tempctl0", "tc1_temp"));
 * ```
 */
export class ApiClient<Machine = unknown> {
  readonly #transport: Transport;

  constructor({ url, token, timeoutMs = 60_000 }: ApiClientOptions) {
    this.#transport = new Transport(url, token, timeoutMs);
  }

  /** Every device, including those of a provider that is down. */
  async devices(): Promise<ApiDevice[]> {
    return (await this.get<{ devices: ApiDevice[] }>("/v0/devices")).devices;
  }

  /** The signals and functions of one device. */
  async capabilities(handle: ApiHandle<Machine>): Promise<ApiCapabilities> {
    const path = `/v0/devices/${pathOf(handle)}/capabilities`;
    return (await this.get<{ capabilities: ApiCapabilities }>(path)).capabilities;
  }

  /** The readings of every device that has any. */
  async state(): Promise<ApiDeviceState[]> {
    return (await this.get<{ devices: ApiDeviceState[] }>("/v0/state")).devices;
  }

  /** The latest readings of one device. */
  async deviceState(handle: ApiHandle<Machine>): Promise<ApiDeviceState> {
    return this.get(`/v0/state/${pathOf(handle)}`);
  }

  /**
   * One reading, or undefined if there is none. For a signal that the device does not declare, the
   * machine also logs a warning.
   */
  async signal<
    Handle extends ApiHandle<Machine>,
    Id extends ApiMemberName<Machine, Handle, "signals">,
  >(handle: Handle, signalId: Id): Promise<ApiTypedReading<Machine, Handle, Id> | undefined> {
    const path = `/v0/state/${pathOf(handle)}?signal_id=${encodeURIComponent(signalId)}`;
    return (await this.get<{ values: ApiTypedReading<Machine, Handle, Id>[] }>(path)).values[0];
  }

  /** The latest value of a `bytes` signal, such as a camera's JPEG, even if it is stale. */
  async bytes<Handle extends ApiHandle<Machine>>(
    handle: Handle,
    signalId: ApiMemberName<Machine, Handle, "signals">,
  ): Promise<Uint8Array> {
    const path = `/v0/state/${pathOf(handle)}/${encodeURIComponent(signalId)}/bytes`;
    return new Uint8Array(await this.#transport.download(path));
  }

  /** One of the meshes that a robot is drawn with. They count from 0 in the order of `robotParts`. */
  async mesh(providerId: string, number: number): Promise<ApiMesh> {
    const path = `/v0/robots/${encodeURIComponent(providerId)}/meshes/${number}`;
    return decodeMesh(await this.#transport.download(path));
  }

  /** The mesh of an obstacle. They count from 0 through the meshes in `body`'s signal `obstacles`. */
  async obstacleMesh(providerId: string, number: number): Promise<ApiMesh> {
    const path = `/v0/robots/${encodeURIComponent(providerId)}/obstacle-meshes/${number}`;
    return decodeMesh(await this.#transport.download(path));
  }

  /** Calls a function. A bare argument takes the declared type; a typed one must have it. */
  async call<
    Handle extends ApiHandle<Machine>,
    Name extends ApiMemberName<Machine, Handle, "functions">,
  >(
    handle: Handle,
    name: Name,
    ...rest: ApiCallParameters<Machine, Handle, Name>
  ): Promise<ApiTypedResult<Machine, Handle, Name>> {
    const [given = {}, { lease } = {}] = rest as ApiCallParameters<unknown, Handle, Name>;
    const [provider_id, device_id] = split(handle);
    const args = withBase64(given);
    return this.post("/v0/call", { provider_id, device_id, function_name: name, args, lease });
  }

  /** A robot's limb, whose moves resolve on arrival. `timeoutMs` does not limit their length. */
  limb<Handle extends ApiLimbHandle<Machine>>(
    handle: Handle,
  ): ApiLimb<ApiJointName<Machine, Handle>> {
    return new RemoteLimb(handle, this, this.#transport.timeoutMs);
  }

  /** @internal Calls any function that moves a limb, and resolves on arrival. */
  move(handle: string, ...request: Parameters<RemoteLimb["move"]>): Promise<ApiMove> {
    return new RemoteLimb(handle, this, this.#transport.timeoutMs).move(...request);
  }

  /** The machine's mode. It is `MANUAL` when automation is off. */
  async mode(): Promise<string> {
    return (await this.get<{ mode: string }>("/v0/runtime/status")).mode;
  }

  /**
   * Changes to `IDLE`, `MANUAL`, `AUTO` or `FAULT`, and resolves to the mode after the hooks ran.
   */
  async setMode(mode: string): Promise<string> {
    return (await this.post<{ mode: string }>("/v0/mode", { mode })).mode;
  }

  /** Latches the stop and makes every device safe. The report says which devices confirmed it. */
  emergencyStop(reason?: string): Promise<ApiStopReport> {
    return this.post("/v0/estop", { reason: textOfReason(reason) });
  }

  /** Releases the latch. Nothing moves. */
  async clearEmergencyStop(): Promise<void> {
    await this.post("/v0/estop/clear", {});
  }

  /** The alarms of the config, and every other that is active or not yet acknowledged. */
  async alarms(): Promise<ApiAlarm[]> {
    return (await this.get<{ alarms: ApiAlarm[] }>("/v0/alarms")).alarms;
  }

  /** Says that somebody has seen an alarm. One whose cause is still there stays active. */
  async acknowledge(id: string): Promise<ApiAlarm> {
    const path = `/v0/alarms/${encodeURIComponent(id)}/acknowledge`;
    return (await this.post<{ alarm: ApiAlarm }>(path, {})).alarm;
  }

  /** Lets trees and scripts drive a lost device again, by default all that are back. Resolves to those that still wait. */
  async rearm(handle?: ApiHandle<Machine>): Promise<string[]> {
    const reply = await this.post<{ device_loss_latched: string[] }>("/v0/rearm", {
      device_handle: handle,
    });
    return reply.device_loss_latched;
  }

  /** The runtime parameters, with their limits. */
  async parameters(): Promise<ApiParameter[]> {
    return (await this.get<{ parameters: ApiParameter[] }>("/v0/parameters")).parameters;
  }

  async setParameter(name: string, value: ApiParameter["value"]): Promise<void> {
    await this.post("/v0/parameters", { name, value });
  }

  /** The past of numeric signals, in buckets. */
  async history(query: ApiHistoryQuery = {}): Promise<ApiHistory> {
    return this.get(`/v0/history?${queryOf("history", query, HISTORY_KEYS)}`);
  }

  /** Newest first. */
  async runs(): Promise<ApiRun[]> {
    return (await this.get<{ runs: ApiRun[] }>("/v0/runs")).runs;
  }

  /** Opens a run, and records it. */
  async openRun(
    details: { readonly label?: string; readonly params?: ApiRun["params"] } = {},
  ): Promise<ApiRun> {
    return (await this.post<{ run: ApiRun }>("/v0/runs", details)).run;
  }

  /** Adds a note to the open run's journal. */
  async annotateRun(id: string, type: string, payload?: ApiRun["params"]): Promise<void> {
    await this.post(`${runPath(id)}/events`, { type, payload });
  }

  async closeRun(
    id: string,
    reason?: "operator_stop" | "completed" | "failed" | "superseded",
  ): Promise<ApiRun> {
    return (await this.post<{ run: ApiRun }>(`${runPath(id)}/close`, { close_reason: reason })).run;
  }

  /** Resolves once the download of a run, open or closed, has begun. `timeoutMs` does not limit it. */
  async runData(id: string, { signal, ...options }: ApiRunDataOptions = {}): Promise<ApiRunData> {
    const path = `${runPath(id)}/data?${queryOf("runData", options, RUN_DATA_KEYS)}`;
    const [body, headers] = await this.#transport.open(path, signal);
    const whole = headers.get("bowler-data-whole");
    return {
      whole: whole === "unknown" ? null : whole === "true",
      warning: headers.get("bowler-warning"),
      pieces: this.#transport.read(body, signal),
    };
  }

  /** Resolves once the stream is open. It ends when the machine stops or the signal aborts. */
  async events(options: ApiEventFilter = {}): Promise<AsyncIterable<ApiEvent>> {
    const misspelt = findMisspeltKey(options, FILTER_KEYS);
    if (misspelt) throw new ApiError("INVALID_ARGUMENT", `events has no filter ${misspelt}`);
    const { signal, after, ...filter } = options;
    const query = queryOf("events", { ...filter, last_event_id: after }, []);
    const [body] = await this.#transport.open(`/v0/events?${query}`, signal);
    return this.#transport.readEvents(body, signal);
  }

  /** Any route. Resolves to its body without `status`. */
  get<Body>(path: string): Promise<Body> {
    return this.#transport.request(path, undefined);
  }

  /** Any route. Resolves to its body without `status`. */
  post<Body>(path: string, body: object): Promise<Body> {
    return this.#transport.request(path, stringifyJson(body));
  }
}

/** A caught error or a click may be passed by mistake, and must not keep the stop from being sent. */
function textOfReason(reason: unknown): string | undefined {
  const text = reason instanceof Error ? reason.message : reason;
  return typeof text === "string" ? text.slice(0, MAX_REASON_LENGTH) : undefined;
}

function withBase64(args: ApiArgumentValues): ApiArgumentValues {
  // A `Map` or a promise has no keys, and would pass for a call with no arguments.
  if (Object.prototype.toString.call(args) !== "[object Object]") {
    throw new ApiError("INVALID_ARGUMENT", "a call takes its arguments by name, in an object");
  }
  const encode = (bytes: Uint8Array): string =>
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return Object.fromEntries(
    Object.entries(args).map(([name, value]) => [
      name,
      value instanceof Uint8Array ? { type: "bytes", base64: encode(value) } : value,
    ]),
  );
}

function split(handle: string): [providerId: string, deviceId: string] {
  const [, providerId, deviceId] = /^([^/]+)\/(.+)$/s.exec(handle) ?? [];
  if (providerId && deviceId) return [providerId, deviceId];
  throw new ApiError("INVALID_HANDLE", `expected a handle like provider/device, found "${handle}"`);
}

/** A key that looks like a misspelling of a `known` one is refused, since its default would look right. */
function queryOf(taker: string, values: object, known: readonly string[]): string {
  const misspelt = findMisspeltKey(values, known);
  if (misspelt) throw new ApiError("INVALID_ARGUMENT", `${taker} has no option ${misspelt}`);
  const pairs = Object.entries(values).flatMap(([key, given]) =>
    ([given ?? []].flat() as (string | Date)[]).map(
      (value) => `${key}=${encodeURIComponent(value instanceof Date ? value.getTime() : value)}`,
    ),
  );
  return pairs.join("&");
}

function runPath(id: string): string {
  return `/v0/runs/${encodeURIComponent(id)}`;
}

function pathOf(handle: string): string {
  return split(handle).map(encodeURIComponent).join("/");
}
