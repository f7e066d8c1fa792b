import { every, type Clock } from "../../base/clock.js";
import type { RuntimeConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { DeviceState, DeviceStatus, Reading, State } from "../../model/state.js";
import type { EventBus } from "../events/event-bus.js";
import type { Registry } from "../registry/registry.js";
import { deviceStatus } from "./device-status.js";
import { Stalls } from "./stalls.js";
import { TrackedDevice, type PollTiming } from "./tracked-device.js";

const SWEEP_INTERVAL_MS = 50;

interface StateCacheOptions {
  readonly config: RuntimeConfig;
  readonly clock: Clock;
  readonly events: EventBus;
  readonly registry: Registry;
}

/** By handle, and then by signal id: the zeros that relative positions count from. */
export type Origins = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** The latest readings of every device. Pollers write it, and everything else reads it. */
export class StateCache implements State {
  readonly #options: StateCacheOptions;
  readonly #tracked = new Map<string, TrackedDevice>();
  readonly #stalls: Stalls;
  readonly #readListeners = new Set<(handle: string) => void>();
  #expectedOrigins: Origins = {};
  /** Ends the watch for readings that turn stale. */
  readonly close: () => void;

  constructor(options: StateCacheOptions) {
    this.#options = options;
    const { clock, config } = options;
    this.#stalls = new Stalls(clock, SWEEP_INTERVAL_MS, config.runtime.heartbeat_timeout_ms);
    this.close = every(clock, SWEEP_INTERVAL_MS, () => this.announceAgeing());
  }

  /** Makes an event for each reading that has turned stale since the last time. */
  announceAgeing(): void {
    const now = this.#stalls.noteRunning();
    for (const tracked of this.#tracked.values()) tracked.announceAgeing(now);
  }

  /** Whether a reading is STALE only because this process stalled. It should not be acted on yet. */
  awaitsFreshRead(handle: string, signalId: string): boolean {
    const now = this.#stalls.noteRunning();
    return this.#tracked.get(handle)?.awaitsFreshRead(now, signalId) ?? false;
  }

  /** Whether that is so of any reading. */
  get isCatchingUp(): boolean {
    if (!this.#stalls.isRecent) return false;
    const now = this.#options.clock.now();
    for (const tracked of this.#tracked.values()) if (tracked.awaitsFreshRead(now)) return true;
    return false;
  }

  /** How much of the last `spanMs` this process spent stalled. */
  stalledWithin(spanMs: number): number {
    return this.#stalls.lostSince(this.#stalls.noteRunning() - spanMs);
  }

  /**
   * Calls `listener` after every good read, since one that changes nothing makes no event. Returns the
   * function that ends this.
   */
  onRead(listener: (handle: string) => void): () => void {
    this.#readListeners.add(listener);
    return () => void this.#readListeners.delete(listener);
  }

  find(handle: string): TrackedDevice | undefined {
    return this.#tracked.get(handle);
  }

  /** The entry of a device, which is made if need be. */
  track(device: Device, pollTiming: PollTiming): TrackedDevice {
    const known = this.#tracked.get(device.handle);
    if (known?.device === device) return known;
    const { clock, events } = this.#options;
    const tracked = new TrackedDevice(device, pollTiming, {
      clock,
      events,
      stalls: this.#stalls,
      onRead: this.#tellOfRead,
      origins: this.#expectedOrigins[device.handle],
    });
    this.#tracked.set(device.handle, tracked);
    return tracked;
  }

  origins(): Origins {
    const all: Record<string, Origins[string]> = {};
    for (const [handle, tracked] of this.#tracked) {
      const origins = tracked.origins();
      if (origins) all[handle] = origins;
    }
    return all;
  }

  /**
   * Devices that appear from now on count as having lost their zero, unless they still have these
   * `origins`. Returns the function that ends this.
   */
  expectOrigins(origins: Origins): () => void {
    this.#expectedOrigins = origins;
    return () => void (this.#expectedOrigins = {});
  }

  forget({ handle }: Device): void {
    this.#tracked.delete(handle);
  }

  isAvailable(handle: string): boolean {
    const tracked = this.#tracked.get(handle);
    return tracked !== undefined && tracked.error === undefined;
  }

  signal(handle: string, signalId: string): Reading | undefined {
    return this.#tracked.get(handle)?.reading(signalId, this.#options.clock.now());
  }

  device(handle: string): DeviceState | undefined {
    return this.#snapshot(handle, this.#options.clock.now());
  }

  devices(): DeviceState[] {
    const now = this.#options.clock.now();
    return this.#options.registry.all().flatMap(({ handle }) => this.#snapshot(handle, now) ?? []);
  }

  status(handle: string): DeviceStatus | undefined {
    const { config, clock, registry } = this.#options;
    const tracked = this.#tracked.get(handle);
    if (!tracked) return undefined;
    const siblings = registry.of(tracked.device.providerId).length;
    return deviceStatus(tracked, config.health, siblings, clock.now());
  }

  readonly #tellOfRead = (handle: string): void => {
    for (const listener of this.#readListeners) listener(handle);
  };

  #snapshot(handle: string, now: number): DeviceState | undefined {
    const tracked = this.#tracked.get(handle);
    return tracked?.device.signals.length ? tracked.snapshot(now) : undefined;
  }
}
