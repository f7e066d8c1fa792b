import type { Clock } from "../../base/clock.js";
import type { Interaction } from "../../base/interaction.js";
import type { Log } from "../../base/log.js";
import type { RuntimeConfig, ProviderConfig } from "../../model/config/types.js";
import type { Device } from "../../model/device.js";
import type { PluginPolicy } from "../../model/plugins/policy.js";
import type { EventBus } from "../events/event-bus.js";
import type { Registry } from "../registry/registry.js";
import type { StateCache } from "../state/state-cache.js";
import type { Connection } from "./connection.js";
import type { StartTimeout } from "./start-timeout.js";

/** What providers tell the layers above them, which decide what it means for safety. */
export interface ProviderObserver {
  /** Devices are there, for the first time or again. Safe calls are queued before this returns. */
  arrived(devices: readonly Device[]): Promise<void>;
  lost(devices: readonly Device[], reason: string): void;
  /** One of our own providers asks for a call to one of its devices. */
  call(handle: string, name: string, args: Readonly<Record<string, unknown>>): Promise<unknown>;
  /** A call that had timed out has finished after its device was made safe. */
  finishedLate(device: Device): void;
}

/** What all providers of one runtime share. */
export interface ProviderContext {
  readonly config: RuntimeConfig;
  readonly configFile: string | undefined;
  readonly baseDir: string;
  readonly dataDir: string;
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly registry: Registry;
  readonly cache: StateCache;
  readonly interaction: Interaction;
  readonly plugins: PluginPolicy;
  readonly observer: ProviderObserver;
  /** False in a bridge, whose runtime decides what is read and when. */
  readonly polls: boolean;
  /** The signals of a device that must be polled, whatever its provider hints. */
  readonly signalsNeeded: (device: Device) => readonly string[];
  /** How many reads of a device may fail in a row before anything is made of it. */
  readonly toleratedFailures: (device: Device) => number;
  readonly connect: (owner: ConnectionOwner) => Promise<Connection>;
}

/** What a connection needs from the supervisor of its provider. */
export interface ConnectionOwner {
  readonly entry: ProviderConfig;
  readonly context: ProviderContext;
  readonly startTimeout: StartTimeout;
  /** Aborts when the provider is no longer wanted. */
  readonly signal: AbortSignal;
  /** Passes on a line that the provider printed. */
  relay(line: string): void;
  rediscover(): Promise<void>;
  /** The provider made its devices safe by itself, since it heard nothing from the runtime. */
  wentSafe(): void;
}
