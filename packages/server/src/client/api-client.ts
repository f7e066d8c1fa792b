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
import { parseJson, stringifyJson } from "./json.js";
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
/** A page sends it only to its own origin, which tells a server behind a proxy that it is its own. */
export const OWN_PAGE_HEADER = "bowler-own-page";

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
  readonly #url: string;
  readonly #headers: Record<string, string>;
  readonly #timeoutMs: number;

  constructor({ url, token, timeoutMs = 60_000 }: ApiClientOptions) {
    // Checked here, because fetch's own error would quote a password or token.
    if (!/^https?:\/\/[^\s@/?#]+(\/[^\s?#]*)?$/i.test(url)) {
      throw new ApiError("INVALID_ARGUMENT", "expected a URL such as http://127.0.0.1:8080");
    }
    if (token && /[^ -~]/.test(token)) {
      throw new ApiError("INVALID_ARGUMENT", "the token may hold only printable ASCII");
    }
    this.#url = url.replace(/(\/v0)?\/*$/, "");
    this.#headers = token ? { authorization: `Bearer ${token}` } : {};
    this.#timeoutMs = timeoutMs;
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
    return new Uint8Array(await this.#download(path));
  }

  /** One of the meshes that a robot is drawn with. They count from 0 in the order of `robotParts`. */
  async mesh(providerId: string, number: number): Promise<ApiMesh> {
    const path = `/v0/robots/${encodeURIComponent(providerId)}/meshes/${number}`;
    return decodeMesh(await this.#download(path));
  }

  /** The mesh of an obstacle. They count from 0 through the meshes in `body`'s signal `obstacles`. */
  async obstacleMesh(providerId: string, number: number): Promise<ApiMesh> {
    const path = `/v0/robots/${encodeURIComponent(providerId)}/obstacle-meshes/${number}`;
    return decodeMesh(await this.#download(path));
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
    return new RemoteLimb(handle, this, this.#timeoutMs);
  }

  /** @internal Calls any function that moves a limb, and resolves on arrival. */
  move(handle: string, ...request: Parameters<RemoteLimb["move"]>): Promise<ApiMove> {
    return new RemoteLimb(handle, this, this.#timeoutMs).move(...request);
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
    const [body, headers] = await this.#open(path, signal);
    const whole = headers.get("bowler-data-whole");
    return {
      whole: whole === "unknown" ? null : whole === "true",
      warning: headers.get("bowler-warning"),
      pieces: this.#read(body, signal),
    };
  }

  /** Resolves once the stream is open. It ends when the machine stops or the signal aborts. */
  async events(options: ApiEventFilter = {}): Promise<AsyncIterable<ApiEvent>> {
    const misspelt = findMisspeltKey(options, FILTER_KEYS);
    if (misspelt) throw new ApiError("INVALID_ARGUMENT", `events has no filter ${misspelt}`);
    const { signal, after, ...filter } = options;
    const query = queryOf("events", { ...filter, last_event_id: after }, []);
    const [body] = await this.#open(`/v0/events?${query}`, signal);
    return this.#readEvents(body, signal);
  }

  /** Any route. Resolves to its body without `status`. */
  get<Body>(path: string): Promise<Body> {
    return this.#request(path, undefined);
  }

  /** Any route. Resolves to its body without `status`. */
  post<Body>(path: string, body: object): Promise<Body> {
    return this.#request(path, stringifyJson(body));
  }

  async #request<Body>(path: string, body: string | undefined): Promise<Body> {
    const [response, bytes] = await this.#fetchWhole(path, body);
    const text = new TextDecoder().decode(bytes);
    const { status, ...rest } = envelopeOf(text);
    if (!response.ok || status?.code !== "OK") throw this.#refusal(response.status, text);
    return rest as Body;
  }

  async #download(path: string): Promise<ArrayBuffer> {
    const [response, bytes] = await this.#fetchWhole(path, undefined);
    if (response.ok) return bytes;
    throw this.#refusal(response.status, new TextDecoder().decode(bytes));
  }

  async #fetchWhole(path: string, body: string | undefined): Promise<[Response, ArrayBuffer]> {
    const signal = AbortSignal.timeout(this.#timeoutMs);
    const response = await this.#fetch(path, { body, signal });
    try {
      return [response, await unlessAborted(response.arrayBuffer(), signal)];
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  async #fetch(
    path: string,
    { body, signal }: { body?: string; signal?: AbortSignal },
  ): Promise<Response> {
    const headers = {
      ...this.#headers,
      ...(body !== undefined && { "content-type": "application/json" }),
      ...(body !== undefined && isOwnOrigin(this.#url) && { [OWN_PAGE_HEADER]: "1" }),
    };
    const method = body === undefined ? "GET" : "POST";
    try {
      return await fetch(this.#url + path, { method, headers, body, signal, redirect: "error" });
    } catch (cause) {
      throw this.#failure(cause);
    }
  }

  async #open(path: string, signal?: AbortSignal): Promise<[ReadableStream<Uint8Array>, Headers]> {
    const response = await this.#fetch(path, { signal });
    if (!response.ok || !response.body) throw this.#refusal(response.status, await response.text());
    return [response.body, response.headers];
  }

  async *#read(body: ReadableStream<Uint8Array>, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const reader = body.getReader();
    const read = (): ReturnType<typeof reader.read> => unlessAborted(reader.read(), signal);
    try {
      for (let chunk = await read(); !chunk.done; chunk = await read()) yield chunk.value;
    } catch (cause) {
      throw this.#failure(cause);
    } finally {
      await reader.cancel().catch(() => undefined);
    }
  }

  async *#readEvents(
    body: ReadableStream<Uint8Array>,
    signal?: AbortSignal,
  ): AsyncGenerator<ApiEvent> {
    const decoder = new TextDecoder();
    let rest = "";
    try {
      for await (const chunk of this.#read(body, signal)) {
        const blocks = (rest + decoder.decode(chunk, { stream: true })).split("\n\n");
        rest = blocks.pop() ?? "";
        for (const block of blocks) {
          const [, event, id, data] = /^event: (\S+)\nid: (\d+)\ndata: (.*)$/s.exec(block) ?? [];
          if (event && data)
            yield { event, id: Number(id), data: parseJson(data) as ApiEvent["data"] };
        }
      }
    } catch (cause) {
      if (!signal?.aborted) throw cause instanceof ApiError ? cause : this.#failure(cause);
    }
  }

  #refusal(httpStatus: number, text: string): ApiError {
    const { reason, code, message, details } = envelopeOf(text).status ?? {};
    if (code && message) return new ApiError(reason ?? code, message, { httpStatus, details });
    const problem = `${this.#url} answered ${httpStatus}, but not as a machine's API does`;
    return new ApiError("BAD_RESPONSE", problem, { httpStatus });
  }

  /** Only a connection that was never made proves that a request had no effect. */
  #failure(cause: unknown): ApiError {
    const error = cause as Error & { cause?: { code?: string; message?: string } };
    const reason = error.cause?.message || (error.cause?.code ?? error.message);
    if (/^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E\w+UNREACH)$|CERT/.test(error.cause?.code ?? "")) {
      return new ApiError("UNREACHABLE", `no machine can be reached at ${this.#url}: ${reason}`, {
        cause,
      });
    }
    const problem = `no answer from ${this.#url} (${reason}); the request may have taken effect`;
    return new ApiError("NO_ANSWER", problem, { cause });
  }
}

/** After a garbage collection, Node's fetch no longer passes an abort on to the body. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal?.reason as Error);
    if (signal?.aborted) abort();
    signal?.addEventListener("abort", abort);
    void work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", abort));
  });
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

function envelopeOf(text: string): {
  status?: { code?: string; message?: string; reason?: string; details?: Record<string, unknown> };
} {
  try {
    return { ...(parseJson(text) as object) };
  } catch {
    return {};
  }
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

function isOwnOrigin(url: string): boolean {
  const { location } = globalThis as { location?: { origin: string } };
  return location?.origin === new URL(url).origin;
}
