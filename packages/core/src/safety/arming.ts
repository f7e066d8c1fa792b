import { BowlerError } from "../errors.js";
import { about, type EventBus } from "../events/event-bus.js";
import { isActuating, type Device } from "../registry/device.js";
import type { Registry } from "../registry/registry.js";
import type { StateCache } from "../state/state-cache.js";

interface ArmingOptions {
  readonly registry: Registry;
  readonly cache: StateCache;
  readonly events: EventBus;
}

/** Remembers which devices were lost, since whatever drove them has a false idea of their state. */
export class Arming {
  readonly #options: ArmingOptions;
  readonly #disarmed = new Set<string>();

  constructor(options: ArmingOptions) {
    this.#options = options;
  }

  isArmed({ handle }: Device): boolean {
    return !this.#disarmed.has(handle);
  }

  disarmed(): string[] {
    return [...this.#disarmed].filter((handle) => this.#options.registry.find(handle));
  }

  disarm(devices: readonly Device[], reason: string): void {
    const newly = devices.filter(
      (device) => this.isArmed(device) && device.functions.some(isActuating),
    );
    for (const { handle } of newly) this.#disarmed.add(handle);
    for (const device of newly) {
      this.#options.events.emit("arming_change", { ...about(device), armed: false, reason });
    }
  }

  /** One device with those that share its outputs, or by default every device that is back. */
  rearm(handle?: string): void {
    const { registry, cache, events } = this.#options;
    const devices =
      handle === undefined ? registry.all() : registry.sharingOutputs([registry.get(handle)]);
    if (handle !== undefined && !cache.isAvailable(handle)) {
      throw new BowlerError(
        "DEVICE_DISARMED",
        `${handle} cannot be re-armed until it reads well again`,
      );
    }
    for (const device of devices) {
      if (!cache.isAvailable(device.handle) || !this.#disarmed.delete(device.handle)) continue;
      events.emit("arming_change", { ...about(device), armed: true, reason: "it was re-armed" });
    }
  }

  forget(providerId: string): void {
    for (const handle of this.#disarmed) {
      if (handle.startsWith(`${providerId}/`)) this.#disarmed.delete(handle);
    }
  }
}
