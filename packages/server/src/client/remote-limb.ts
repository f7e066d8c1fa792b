import { ApiError } from "./api-error.js";
import type {
  ApiLimb,
  ApiMove,
  ApiMoveOptions,
  ApiMoveTarget,
  ApiMoveThroughOptions,
  ApiMoveTipOptions,
} from "./limb-types.js";
import { findMisspeltKey } from "./misspelt-keys.js";

/** A browser has six connections to a machine, and a stop must not queue behind moves that hold them all. */
const MAX_LONG_WAITS = 2;
const LONG_WAIT_MS = 1000;
const SHORT_WAIT_MS = 10;
let longWaits = 0;

const MAX_TEXT_LENGTH = 40;
const TARGET_KEYS = ["x", "y", "z", "qw", "qx", "qy", "qz", "approach"] as const;

/** The part of the client that a limb uses. */
interface Requests {
  get<Body>(path: string): Promise<Body>;
  post<Body>(path: string, body: object): Promise<Body>;
}

interface Started {
  readonly ticket: string;
  readonly move_id: number;
  readonly duration_ms: number;
  readonly unknown_start: readonly string[];
}

interface MoveRequest {
  readonly function_name: string;
  readonly args: object;
  readonly target?: unknown;
  readonly waypoints?: unknown;
}

/** A limb over HTTP. The machine turns targets into arguments, so they mean the same as in the library. */
export class RemoteLimb implements ApiLimb {
  readonly handle: string;
  readonly #requests: Requests;
  readonly #waitMs: number;
  readonly #starting = new Set<Promise<unknown>>();

  /** `timeoutMs` is how long one request may take. */
  constructor(handle: string, requests: Requests, timeoutMs: number) {
    this.handle = handle;
    this.#requests = requests;
    this.#waitMs = Math.ceil(timeoutMs / 4);
  }

  async moveJoints(
    targets: Readonly<Partial<Record<string, number>>>,
    options: ApiMoveOptions = {},
  ): Promise<ApiMove> {
    if (!isPlain(targets))
      throw invalid("moveJoints takes its targets by joint name, in an object");
    const args = { ...targets, ...optionArguments("moveJoints", options, ["durationMs"]) };
    return this.move({ function_name: "set_joints", args }, options);
  }

  async moveTip(target: ApiMoveTarget, options: ApiMoveTipOptions = {}): Promise<ApiMove> {
    const args = optionArguments("moveTip", options, [
      "durationMs",
      "path",
      "speed",
      "frame",
      "allowFlip",
    ]);
    return this.move({ function_name: "move_tip", args, target: sendable(target) }, options);
  }

  async moveThrough(
    points: readonly ApiMoveTarget[],
    options: ApiMoveThroughOptions = {},
  ): Promise<ApiMove> {
    if (!Array.isArray(points)) throw invalid("moveThrough takes a list of points");
    const args = optionArguments("moveThrough", options, ["durationMs", "speed", "frame", "blend"]);
    const waypoints = Array.from(points, sendable);
    return this.move({ function_name: "move_through", args, waypoints }, options);
  }

  async stop(): Promise<void> {
    // Requests may pass each other, so a move that is still being sent is stopped once it has begun.
    const after = this.#starting.size > 0 ? [Promise.allSettled(this.#starting)] : [];
    await Promise.all([this.#stop(), ...after.map((sent) => sent.then(() => this.#stop()))]);
  }

  /** Calls any function that starts a move, and resolves on arrival. */
  async move(
    request: MoveRequest,
    { signal, lease }: ApiMoveOptions,
    onStart?: (move: ApiMove) => void,
  ): Promise<ApiMove> {
    if (signal && typeof signal.addEventListener !== "function")
      throw invalid("signal must be an AbortSignal, such as an AbortController's signal");
    this.#throwIfAborted(signal);
    const body = { device_handle: this.handle, ...request, lease };
    const starting = this.#requests.post<Started>("/v0/moves", body);
    this.#starting.add(starting);
    const { ticket, ...started } = await starting.finally(() => this.#starting.delete(starting));
    const move = {
      id: started.move_id,
      durationMs: started.duration_ms,
      unknownStart: started.unknown_start,
    };
    onStart?.(move);
    await this.#follow(ticket, signal);
    // The abort and the arrival may have passed each other.
    this.#throwIfAborted(signal);
    return move;
  }

  async #stop(): Promise<void> {
    const body = { device_handle: this.handle };
    await this.#follow(
      (await this.#requests.post<Pick<Started, "ticket">>("/v0/moves/stop", body)).ticket,
    );
  }

  /** A cancel that is not delivered fails the wait with its own error, since the limb moves on. */
  #follow(ticket: string, signal?: AbortSignal): Promise<void> {
    const path = `/v0/moves/${encodeURIComponent(ticket)}`;
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => reject(this.#explain(error as ApiError));
      const cancel = (): void => void this.#requests.post(`${path}/cancel`, {}).catch(fail);
      if (signal?.aborted) cancel();
      signal?.addEventListener("abort", cancel);
      void this.#untilArrived(path)
        .then(resolve, fail)
        .finally(() => signal?.removeEventListener("abort", cancel));
    });
  }

  async #untilArrived(path: string): Promise<void> {
    for (;;) {
      const waitMs = Math.min(
        this.#waitMs,
        longWaits < MAX_LONG_WAITS ? LONG_WAIT_MS : SHORT_WAIT_MS,
      );
      const isLong = waitMs > SHORT_WAIT_MS;
      if (isLong) longWaits++;
      const { state } = await this.#requests
        .get<{ state: string }>(`${path}?wait_ms=${waitMs}`)
        .finally(() => isLong && longWaits--);
      if (state === "arrived") return;
      if (state !== "moving") throw new ApiError("BAD_RESPONSE", `a move has no state "${state}"`);
    }
  }

  /** `UNREACHABLE` would say that nothing has happened. */
  #explain(error: ApiError): ApiError {
    if (error.code !== "UNREACHABLE") return error;
    const problem = `${this.handle} may still be moving: ${error.message}`;
    return new ApiError("NO_ANSWER", problem, { cause: error });
  }

  #throwIfAborted(signal: AbortSignal | undefined): void {
    if (!signal?.aborted) return;
    const problem = `a move of ${this.handle} was cancelled: its signal aborted`;
    throw new ApiError("CANCELLED", problem, {
      cause: signal.reason,
      details: { handle: this.handle },
    });
  }
}

/** Each option is the argument of the same name in snake case. A key that is none is refused. */
function optionArguments<Options extends ApiMoveOptions>(
  method: string,
  options: Options,
  keys: readonly (keyof Options & string)[],
): Record<string, unknown> {
  if (!isPlain(options) && !("signal" in Object(options)))
    throw invalid(`the options of ${method} must be a plain object`);
  const known = [...keys, "signal", "lease"];
  const [unknown] =
    Object.entries(options).find(([key, value]) => !known.includes(key) && value !== undefined) ??
    [];
  if (unknown !== undefined) {
    const found = findMisspeltKey(options, known) ?? `"${unknown}"; it takes ${known.join(", ")}`;
    throw invalid(`${method} has no option ${found}`);
  }
  const inSnakeCase = (key: string): string => key.replace(/[A-Z]/g, "_$&").toLowerCase();
  return Object.fromEntries(
    keys.flatMap((key) =>
      (options[key] ?? undefined) === undefined ? [] : [[inSnakeCase(key), options[key]]],
    ),
  );
}

/**
 * A target as JSON can carry it. Every key goes, for the machine to judge. What is not plain goes as
 * text: a larger record may hold anything, and a NaN would arrive as a part that was left out.
 */
function sendable(target: unknown): unknown {
  if (typeof target !== "object" || target === null || Array.isArray(target))
    throw invalid("a target is an object with x, y and z");
  const given = target as Readonly<Record<string, unknown>>;
  const keys = [...TARGET_KEYS, ...Object.keys(given)];
  const valueOf = (key: string, value = given[key]): unknown =>
    key === "approach" && Array.isArray(value) ? value.map(plainValue) : plainValue(value);
  return Object.fromEntries(keys.map((key) => [key, valueOf(key)]));
}

function plainValue(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (value === undefined || value === null || typeof value === "boolean") return value;
  return typeof value === "string" ? value.slice(0, MAX_TEXT_LENGTH) : typeof value;
}

function isPlain(value: unknown): boolean {
  return Object.prototype.toString.call(value) === "[object Object]";
}

function invalid(problem: string): ApiError {
  return new ApiError("INVALID_ARGUMENT", problem);
}
