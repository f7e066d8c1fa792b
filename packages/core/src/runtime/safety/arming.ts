import { BowlerError } from "../../base/errors.js";
import { isActuating, type Device } from "../../model/device.js";
import { about, type EventBus } from "../events/event-bus.js";
import type { Registry } from "../registry/registry.js";
import type { StateCache } from "../state/state-cache.js";

interface ArmingOptions {
  readonly registry: Registry;
  readonly cache: StateCache;
  readonly events: EventBus;
}

/** Remembers which devices were lost, since the tree or script that drove them does not know their state. */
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
    const newly = devices.filter((device) => this.isArmed(device) && this.#needsArming(device));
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
      cache.find(device.handle)?.acceptOrigin();
      events.emit("arming_change", { ...about(device), armed: true, reason: "it was re-armed" });
    }
  }

  /** Resolves once `handle` is armed. Rejects if it is lost anew, or a stop comes first. */
  whenArmed(handle: string): Promise<void> {
    if (!this.#disarmed.has(handle)) return Promise.resolve();
    return new Promise((resolve, reject) => {
      const stopListening = this.#options.events.listen((event) => {
        const isOwn = "handle" in event && event.handle === handle;
        const isGone =
          event.type === "device_removed" ||
          (event.type === "device_availability" && !event.available);
        if (isOwn && event.type === "arming_change" && event.armed) resolve();
        else if (isOwn && isGone)
          reject(new BowlerError("DEVICE_DISARMED", `${handle} was lost before it was re-armed`));
        else if (event.type === "emergency_stop" && event.latched)
          reject(new BowlerError("EMERGENCY_STOP", `a stop came before ${handle} was re-armed`));
        else return;
        stopListening();
      });
    });
  }

  forget(providerId: string): void {
    for (const handle of this.#disarmed) {
      if (handle.startsWith(`${providerId}/`)) this.#disarmed.delete(handle);
    }
  }

  /** A sensor drives nothing, but only an operator can say that its count is right again. */
  #needsArming({ handle, functions }: Device): boolean {
    return functions.some(isActuating) || this.#options.cache.find(handle)?.hasLostOrigin === true;
  }
}
