import type { Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { SafeAction } from "../../model/safety.js";
import type { EventBus } from "../events/event-bus.js";
import type { Registry } from "../registry/registry.js";
import type { StateCache } from "../state/state-cache.js";
import type { Arming } from "./arming.js";

interface AutomaticRearmOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly registry: Registry;
  readonly cache: StateCache;
  readonly arming: Arming;
  readonly entryOf: (providerId: string) => ProviderConfig | undefined;
}

/** One time that a device was lost. */
interface Loss {
  /** When it stops being expected back. */
  readonly dueAt: number;
  isSafe: boolean;
}

/** Re-arms the devices of providers with `rearm: automatic`, once they are back, safe and sure of their position. */
export class AutomaticRearm {
  readonly #options: AutomaticRearmOptions;
  readonly #losses = new Map<string, Loss>();

  constructor(options: AutomaticRearmOptions) {
    this.#options = options;
    options.events.listen((event) => {
      if (event.type === "arming_change" && event.armed) this.#losses.delete(event.handle);
      if (event.type === "device_availability" && event.available) this.#tryToRearm(event.handle);
    });
  }

  /** Whether it is lost, and there is still reason to wait for it. */
  isRecovering(handle: string): boolean {
    return this.#options.clock.now() < (this.#losses.get(handle)?.dueAt ?? -Infinity);
  }

  noteLost(devices: readonly Device[]): void {
    const { entryOf, clock, arming } = this.#options;
    for (const device of devices) {
      const entry = entryOf(device.providerId);
      if (entry?.rearm !== "automatic" || arming.isArmed(device)) continue;
      const { timeout_ms, backoff_ms } = entry.restart_policy;
      const patienceMs = backoff_ms.reduce((sum, ms) => sum + ms, timeout_ms);
      // One that is lost again before it was re-armed gets no more time.
      const dueAt = this.#losses.get(device.handle)?.dueAt ?? clock.now() + patienceMs;
      this.#losses.set(device.handle, { dueAt, isSafe: false });
    }
  }

  /** `madeSafe` counts only for the losses so far, since a later one may have undone it. */
  async noteReturned(
    devices: readonly Device[],
    madeSafe: Promise<readonly SafeAction[]>,
  ): Promise<void> {
    const returned = devices.flatMap(({ handle }) => {
      const loss = this.#losses.get(handle);
      return loss ? { handle, loss } : [];
    });
    const actions = await madeSafe;
    const unconfirmed = new Set(
      actions.flatMap(({ handle, confirmed }) => (confirmed ? [] : handle)),
    );
    for (const { handle, loss } of returned) {
      loss.isSafe = !unconfirmed.has(handle);
      if (!loss.isSafe)
        this.#options.log.warn(
          `${handle} waits for an operator: it did not confirm its safe state`,
        );
    }
    for (const { handle } of returned) this.#tryToRearm(handle);
  }

  #tryToRearm(handle: string): void {
    const { registry, cache, arming, log } = this.#options;
    const device = this.#losses.has(handle) && registry.find(handle);
    if (!device || arming.isArmed(device)) return;
    const isReady = (one: Device): boolean =>
      arming.isArmed(one) ||
      (this.#losses.get(one.handle)?.isSafe === true &&
        cache.isAvailable(one.handle) &&
        cache.find(one.handle)?.hasLostOrigin === false);
    // Re-arming one re-arms all that share its outputs.
    if (![device, ...registry.sharingOutputs([device])].every(isReady)) return;
    log.info(`${handle} is back and safe, and is re-armed`, device.providerId);
    arming.rearm(handle);
  }
}
