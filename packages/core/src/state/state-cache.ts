import { every, type Clock } from "../clock.js";
import type { RuntimeConfig } from "../config/types.js";
import type { EventBus } from "../events/event-bus.js";
import type { Device } from "../registry/device.js";
import type { Registry } from "../registry/registry.js";
import { deviceStatus } from "./device-status.js";
import { TrackedDevice, type Cadence } from "./tracked-device.js";
import type { DeviceState, DeviceStatus, Reading, State } from "./types.js";

const SWEEP_INTERVAL_MS = 50;

interface StateCacheOptions {
  readonly config: RuntimeConfig;
  readonly clock: Clock;
  readonly events: EventBus;
  readonly registry: Registry;
}

/** The latest readings of every device. Pollers write it, and everything else reads it. */
export class StateCache implements State {
  readonly #options: StateCacheOptions;
  readonly #tracked = new Map<string, TrackedDevice>();
  /** Ends the watch for readings that turn stale. */
  readonly close: () => void;

  constructor(options: StateCacheOptions) {
    this.#options = options;
    this.close = every(options.clock, SWEEP_INTERVAL_MS, () => this.announceAgeing());
  }

  /** Makes an event for each reading that has turned stale since the last time. */
  announceAgeing(): void {
    const now = this.#options.clock.now();
    for (const tracked of this.#tracked.values()) tracked.announceAgeing(now);
  }

  /** The entry of a device, which is made if need be. */
  track(device: Device, cadence: Cadence): TrackedDevice {
    const known = this.#tracked.get(device.handle);
    if (known?.device === device) return known;
    const tracked = new TrackedDevice(device, cadence, this.#options.clock, this.#options.events);
    this.#tracked.set(device.handle, tracked);
    return tracked;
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

  #snapshot(handle: string, now: number): DeviceState | undefined {
    const tracked = this.#tracked.get(handle);
    return tracked?.device.signals.length ? tracked.snapshot(now) : undefined;
  }
}
