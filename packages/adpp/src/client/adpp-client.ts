import { AdppError } from "../model/errors.js";
import {
  PROTOCOL_VERSION,
  type CallRequest,
  type CallResponse,
  type DeviceDescription,
  type DeviceList,
  type HealthReport,
  type Labels,
  type Operation,
  type Payload,
  type ProviderInfo,
  type ReadRequest,
  type ReadResponse,
  type RequestBodies,
  type Response,
  type ResponseBodies,
} from "../model/messages.js";
import { refuseMisspeltOption } from "../model/misspelt-keys.js";
import type { Channel } from "../transport/channel.js";
import { encodeRequest } from "../wire/requests.js";
import { decodeResponse } from "../wire/responses.js";
import { DeadlineTimer, systemTime, type TimeSource } from "./timeouts.js";

/** Options of an {@link AdppClient}. Only `channel` is required. */
export interface AdppClientOptions {
  readonly channel: Channel;
  /** The client's name and version, as told to the provider. */
  readonly name?: string;
  readonly version?: string;
  /** Milliseconds to wait for a reply, unless the request gives its own limit. 5000 by default. */
  readonly timeoutMs?: number;
  /** Replaces the system's timers, for a virtual clock. */
  readonly clock?: TimeSource;
}

/** How long one request may wait for its reply, and how to stop waiting. */
export interface RequestOptions {
  /** In milliseconds; the client's by default. `Infinity` waits while the channel is open. */
  readonly timeoutMs?: number;
  /** Stops the waiting only: ADPP cannot recall a request that has been sent. */
  readonly signal?: AbortSignal;
  /** Called if the reply comes after the request has timed out or been cancelled. */
  readonly onLateReply?: () => void;
}

interface Pending {
  readonly operation: Operation;
  readonly resolve: (body: never) => void;
  readonly reject: (error: AdppError) => void;
  readonly timeoutMs: number;
  readonly deadline: number;
  readonly release: (() => void) | undefined;
  readonly onLateReply: (() => void) | undefined;
}

const READ_KEYS = Object.keys({
  deviceId: 0,
  signalIds: 0,
  minTimestamp: 0,
} satisfies Record<keyof ReadRequest, 0>);

const MAX_IN_FLIGHT = 65_536;
/** How many timed-out or cancelled requests are remembered for `onLateReply`. */
const MAX_ABANDONED = 1024;

/**
 * The client end of an ADPP session. Requests may overlap, and replies may come in any order. It
 * talks to one provider directly, with none of the runtime's safety checks.
 *
 * @example
 * ```ts
 * import { spawn } from "node:child_process";
 * import { AdppClient, streamChannel } from "bowler-sdk/adpp";
 *
 * const { stdout, stdin } = spawn("./my-provider");
 * const client = new AdppClient({ channel: streamChannel({ input: stdout, output: stdin }) });
 * await client.handshake();
 * console.log((await client.listDevices()).devices);
 * client.close();
 * ```
 */
export class AdppClient {
  /** Resolves with the reason once the session is over. It never rejects. */
  readonly closed: Promise<AdppError>;
  readonly #options: AdppClientOptions;
  readonly #clock: TimeSource;
  readonly #timer: DeadlineTimer;
  readonly #pending = new Map<number, Pending>();
  readonly #abandoned = new Map<number, () => void>();
  readonly #dropped = { late: 0, unknown: 0 };
  #lastId = 0;
  #closeReason: AdppError | undefined;
  #announceClosed!: (reason: AdppError) => void;

  constructor(options: AdppClientOptions) {
    this.#options = options;
    this.#clock = options.clock ?? systemTime;
    this.#timer = new DeadlineTimer(this.#clock, () => {
      const now = this.#clock.now();
      // If this process stalled, the reply may be waiting unread, so let I/O run before timing out.
      setImmediate(() => this.#expire(now));
    });
    this.closed = new Promise((resolve) => (this.#announceClosed = resolve));
    options.channel.open({
      message: (bytes) => this.#receive(bytes),
      close: (error) =>
        this.#end(error ?? new AdppError("CONNECTION_CLOSED", "the provider ended the session")),
    });
  }

  /** How many replies came after we had given up, and how many answered nothing that we asked. */
  get dropped(): { readonly late: number; readonly unknown: number } {
    return { ...this.#dropped };
  }

  /** Says Hello, then waits until the provider is ready if it supports that (60 s by default). */
  async handshake(
    options: RequestOptions & { readonly readyTimeoutMs?: number } = {},
  ): Promise<ProviderInfo> {
    const info = await this.hello(options);
    if (info.metadata.supports_wait_ready === "true") {
      await this.waitReady({ timeoutMs: options.readyTimeoutMs, signal: options.signal });
    }
    return info;
  }

  /** Fails with `PROTOCOL_MISMATCH`, and ends the session, unless the provider speaks v1. */
  async hello(options?: RequestOptions): Promise<ProviderInfo> {
    const { name: clientName = "bowler-sdk", version: clientVersion = "" } = this.#options;
    const body = { protocolVersion: PROTOCOL_VERSION, clientName, clientVersion };
    let found: string;
    try {
      const info = await this.#request("hello", body, options);
      if (info.protocolVersion === PROTOCOL_VERSION) return info;
      found = `speaks ${JSON.stringify(info.protocolVersion)}`;
    } catch (error) {
      const { code, message } = error as AdppError;
      if (code !== "FAILED_PRECONDITION" && code !== "UNIMPLEMENTED") throw error;
      found = `refused it: ${message}`;
    }
    const problem = `expected protocol version "${PROTOCOL_VERSION}", but the provider ${found}`;
    const mismatch = new AdppError("PROTOCOL_MISMATCH", problem);
    this.#end(mismatch);
    throw mismatch;
  }

  /** Resolves with the provider's start-up diagnostics. */
  async waitReady(
    options: RequestOptions & { readonly maxWaitMsHint?: number } = {},
  ): Promise<Labels> {
    const { timeoutMs = 60_000, signal, maxWaitMsHint = timeoutMs } = options;
    const body = { maxWaitMsHint: Math.min(Math.ceil(maxWaitMsHint), 0xffff_ffff) };
    return (await this.#request("waitReady", body, { timeoutMs, signal })).diagnostics;
  }

  /** The provider's devices, without their signals and functions. */
  listDevices(
    options: RequestOptions & { readonly includeHealth?: boolean } = {},
  ): Promise<DeviceList> {
    return this.#request("listDevices", { includeHealth: options.includeHealth ?? false }, options);
  }

  /** One device with its signals and functions. An unknown id fails with `NOT_FOUND`. */
  describeDevice(deviceId: string, options?: RequestOptions): Promise<DeviceDescription> {
    return this.#request("describeDevice", { deviceId }, options);
  }

  /** Reads the signals that `request` names, or else the device's default ones. */
  readSignals(request: ReadRequest, options?: RequestOptions): Promise<ReadResponse> {
    return this.#request("readSignals", request, options);
  }

  /** Calls a function. {@link toArguments} builds `request.args` from plain values. */
  call(request: CallRequest, options?: RequestOptions): Promise<CallResponse> {
    return this.#request("call", request, options);
  }

  /** The health of the provider and of each of its devices. */
  getHealth(options?: RequestOptions): Promise<HealthReport> {
    return this.#request("getHealth", {}, options);
  }

  /** Ends the session. Requests still waiting fail with `CONNECTION_CLOSED`. */
  close(): void {
    this.#end(new AdppError("CONNECTION_CLOSED", "the client ended the session"));
  }

  #request<O extends Operation>(
    operation: O,
    body: RequestBodies[O],
    { timeoutMs = this.#options.timeoutMs ?? 5000, signal, onLateReply }: RequestOptions = {},
  ): Promise<ResponseBodies[O]> {
    return new Promise((resolve, reject) => {
      if (this.#closeReason) throw this.#closeReason;
      if (signal?.aborted) throw cancelled(operation, signal);
      // With `signalId` for `signalIds`, a read would answer with the default signals instead.
      if (operation === "readSignals") refuseMisspeltOption(operation, body, READ_KEYS);
      if (this.#pending.size >= MAX_IN_FLIGHT) {
        throw new AdppError("RESOURCE_EXHAUSTED", `${MAX_IN_FLIGHT} requests are already waiting`);
      }
      const id = ++this.#lastId;
      const payload = { operation, body } as Payload<RequestBodies>;
      const message = encodeRequest({ id: BigInt(id), payload });

      const deadline = this.#clock.now() + timeoutMs;
      const release = signal && this.#cancelOn(signal, id, operation);
      this.#pending.set(id, {
        operation,
        resolve,
        reject,
        timeoutMs,
        deadline,
        release,
        onLateReply,
      });
      this.#timer.fireBy(deadline);
      try {
        this.#options.channel.send(message);
      } catch (error) {
        this.#take(id);
        throw error;
      }
    });
  }

  #cancelOn(signal: AbortSignal, id: number, operation: Operation): () => void {
    const abort = (): void => this.#abandon(id, cancelled(operation, signal));
    signal.addEventListener("abort", abort);
    return () => signal.removeEventListener("abort", abort);
  }

  #expire(now: number): void {
    for (const [id, { operation, timeoutMs, deadline }] of this.#pending) {
      if (deadline > now) this.#timer.fireBy(deadline);
      else
        this.#abandon(
          id,
          new AdppError("TIMEOUT", `no reply to ${operation} within ${timeoutMs} ms`),
        );
    }
  }

  #abandon(id: number, reason: AdppError): void {
    const pending = this.#take(id);
    if (pending?.onLateReply) this.#abandoned.set(id, pending.onLateReply);
    const [oldest = id] = this.#abandoned.keys();
    if (this.#abandoned.size > MAX_ABANDONED) this.#abandoned.delete(oldest);
    pending?.reject(reason);
  }

  #take(id: number): Pending | undefined {
    const pending = this.#pending.get(id);
    this.#pending.delete(id);
    pending?.release?.();
    return pending;
  }

  #receive(bytes: Uint8Array): void {
    let response: Response;
    try {
      response = decodeResponse(bytes);
    } catch (error) {
      this.#end(error as AdppError);
      return;
    }
    const id = Number(response.id);
    const pending = this.#take(id);
    if (pending) {
      settle(pending, response);
    } else if (id >= 1 && id <= this.#lastId) {
      this.#dropped.late++;
      const onLateReply = this.#abandoned.get(id);
      this.#abandoned.delete(id);
      onLateReply?.();
    } else {
      this.#dropped.unknown++;
    }
  }

  #end(reason: AdppError): void {
    if (this.#closeReason) return;
    this.#closeReason = reason;
    this.#timer.stop();
    this.#options.channel.close();
    this.#announceClosed(reason);
    for (const id of this.#pending.keys()) this.#take(id)?.reject(reason);
  }
}

function settle({ operation, resolve, reject }: Pending, { status, payload }: Response): void {
  if (status.code !== "OK") {
    const message = status.message || `the provider answered ${status.code}`;
    reject(new AdppError(status.code, message, { details: status.details }));
  } else if (payload?.operation === operation) {
    resolve(payload.body as never);
  } else {
    const found = payload ? `a ${payload.operation} payload` : "no payload";
    reject(new AdppError("MALFORMED_MESSAGE", `the reply to ${operation} is OK, but has ${found}`));
  }
}

function cancelled(operation: Operation, signal: AbortSignal | undefined): AdppError {
  return new AdppError("CANCELLED", `${operation} was cancelled`, { cause: signal?.reason });
}
