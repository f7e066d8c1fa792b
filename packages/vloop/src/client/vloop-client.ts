import { findParameter } from "../commands/validate.js";
import { messageOf, VloopError } from "../errors.js";
import { describe, isList, isRecord } from "../json.js";
import type { ParameterMap, ParameterValues } from "../map/model.js";
import { openRegion } from "../memory/region.js";
import { deliver } from "./delivery.js";
import type { ParameterState } from "./parameter-table.js";
import { withDefaults } from "./options.js";
import type { SetOptions, Settings, TargetPhase, VloopClientOptions } from "./options.js";
import { Tracker } from "./tracker.js";

/** How often an idle client checks the queues' indices for a restart. */
const RESTART_CHECK_MS = 100;
const MOST_WAITING_CALLS = 4096;

/**
 * Sets the parameters of a vloop target, which is a control loop that shares memory with this
 * computer. It validates each value first, since a real target corrupts some bad values and crashes
 * on others.
 *
 * @typeParam Values - Each parameter's type by full name, as {@link generateTypes} declares them.
 *
 * @example
 * ```ts
 * import { VloopClient } from "bowler-sdk/vloop";
 *
 * const client = await VloopClient.connect({ memory: "/dev/shm/converter" });
 * await client.set("root.current_loop.kp", 0.8);
 * await client.close();
 * ```
 */
export class VloopClient<Values extends object = ParameterValues> {
  readonly #tracker: Tracker;
  readonly #settings: Settings;
  readonly #timer: NodeJS.Timeout;
  #tail: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #lastHeard = performance.now();
  #lastProblem: string | undefined;
  #closing: Promise<void> | undefined;

  private constructor(tracker: Tracker, settings: Settings) {
    this.#tracker = tracker;
    this.#settings = settings;
    const everyMs = Math.min(RESTART_CHECK_MS, settings.probeIntervalMs || RESTART_CHECK_MS);
    this.#timer = setInterval(() => this.#watch(), everyMs).unref();
  }

  /** Joins a running target, whatever its phase, and learns its map. It resets nothing. */
  static async connect<Values extends object = ParameterValues>(
    options: VloopClientOptions,
  ): Promise<VloopClient<Values>> {
    const settings = withDefaults(options);
    const region = await openRegion(settings, "client");
    let tracker: Tracker | undefined;
    try {
      let isConnected = false;
      tracker = new Tracker(region, {
        ...settings,
        onEvent: (event) => {
          if (isConnected || event.type === "problem") settings.onEvent?.(event);
        },
      });
      await tracker.current();
      isConnected = true;
      return new VloopClient(tracker, settings);
    } catch (error) {
      await (tracker ?? region).close();
      throw error;
    }
  }

  /** What the target declares. For values, ask {@link state}: those in a map go out of date. */
  get map(): ParameterMap {
    return this.#tracker.table.map;
  }

  /** The target's phase when it was last heard from. */
  get phase(): TargetPhase {
    return this.#tracker.phase;
  }

  /** The parameters that still keep the target unconfigured. */
  unset(): (keyof Values & string)[] {
    return this.#tracker.table.unset() as (keyof Values & string)[];
  }

  /** What is known of one parameter. */
  state<Name extends keyof Values & string>(name: Name): ParameterState<Values[Name]> {
    const { fullName } = findParameter(this.map, name);
    return this.#tracker.table.state(fullName) as ParameterState<Values[Name]>;
  }

  /** Every value that is accepted or active, by full name, ready for {@link formatPreset}. */
  values(): Partial<Values> {
    const known = [...this.#tracker.table.states()].flatMap(([name, { status, value }]) =>
      status === "accepted" || status === "active" ? [[name, value] as const] : [],
    );
    return Object.fromEntries(known) as Partial<Values>;
  }

  /** Validates and sends one value, and returns what is then known of it. */
  set<Name extends keyof Values & string>(
    name: Name,
    value: Values[Name],
    options: SetOptions = {},
  ): Promise<ParameterState<Values[Name]>> {
    return this.#send([[name, value]], options, () => this.state(name));
  }

  /**
   * Validates all the values, and runs the components' checks that are known, before it sends any.
   * It sends each component's as one record. After a warning it sends no further record; the target
   * undoes nothing.
   */
  async setMany(values: Partial<Values>, options: SetOptions = {}): Promise<void> {
    if (!isRecord(values)) {
      const problem = `expected values by parameter name, found ${describe(values)}`;
      throw new VloopError("INVALID_VALUE", problem);
    }
    await this.#send(Object.entries(values), options, () => undefined);
  }

  /** Checks that the target answers now, and returns its phase. Throws if it does not. */
  refresh(): Promise<TargetPhase> {
    return this.#inTurn(async () => {
      await this.#tracker.probe();
      return this.phase;
    });
  }

  /** Lets the calls already made finish, then frees the channel for another client. */
  close(): Promise<void> {
    clearInterval(this.#timer);
    return (this.#closing ??= this.#tail.then(() => this.#tracker.close()));
  }

  #send<Result>(
    values: readonly (readonly [string, unknown])[],
    options: SetOptions,
    result: () => Result,
  ): Promise<Result> {
    // The caller may change an array while this call waits its turn.
    const copy = values.map(([name, value]) => [name, isList(value) ? [...value] : value] as const);
    return this.#inTurn(async () => {
      await deliver(this.#tracker, copy, { ...options, versionForm: this.#settings.versionForm });
      return result();
    });
  }

  async #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closing) throw new VloopError("CLOSED", "the client is closed");
    if (this.#waiting >= MOST_WAITING_CALLS) {
      throw new VloopError("BUSY", `${this.#waiting} calls are already waiting for the target`);
    }
    this.#waiting++;
    const turn = this.#tail.then(async () => {
      try {
        const result = await work();
        this.#lastHeard = performance.now();
        this.#lastProblem = undefined;
        return result;
      } catch (error) {
        this.#tracker.noteFailure(error);
        throw error;
      } finally {
        this.#waiting--;
      }
    });
    this.#tail = turn.catch(() => undefined);
    return turn;
  }

  #watch(): void {
    if (this.#waiting > 0) return;
    const { probeIntervalMs } = this.#settings;
    const isDue = probeIntervalMs > 0 && performance.now() - this.#lastHeard >= probeIntervalMs;
    if (!isDue && !this.#tracker.needsResync) return;
    this.refresh().catch((cause: unknown) => {
      this.#lastHeard = performance.now();
      const error =
        cause instanceof VloopError
          ? cause
          : new VloopError("MEMORY_UNAVAILABLE", messageOf(cause), { cause });
      if (error.code !== this.#lastProblem) this.#tracker.emit({ type: "problem", error });
      this.#lastProblem = error.code;
    });
  }
}
