import type { DeviceHealth, SignalValue } from "@bowler-sdk/adpp";
import type { Clock } from "../../base/clock.js";
import type { Device } from "../../model/device.js";
import type { DeviceState, Quality, Reading } from "../../model/state.js";
import { about, type EventBus } from "../events/event-bus.js";
import { CachedSignal } from "./cached-signal.js";
import type { Stalls } from "./stalls.js";

/** How often some signals are really read. Their poller keeps `cycleMs` up to date. */
export interface PollTiming {
  readonly intervalMs: number;
  cycleMs: number;
}

interface TrackedDeviceOptions {
  readonly clock: Clock;
  readonly events: EventBus;
  readonly stalls: Stalls;
  readonly onRead: (handle: string) => void;
  /** By signal id: what its relative positions counted from earlier. */
  readonly origins?: Readonly<Record<string, string>>;
}

const STALE_AFTER_POLLS = 4;
/** Below this, scheduling noise alone would make readings flicker. */
const MIN_STALE_MS = 250;
/** A limit equal to the poll interval must allow for the read itself. */
const POLL_SLACK = 1.2;
/** Undeclared signals are kept too, but a provider that invents names must not fill the memory. */
const MAX_UNDECLARED = 256;

const RANK: Record<Quality, number> = { OK: 0, STALE: 1, FAULT: 2, UNAVAILABLE: 3 };

/** The age at which a signal that declares no limit turns stale, while polls keep their interval. */
export function defaultLimitMs(intervalMs: number): number {
  return Math.max(STALE_AFTER_POLLS * intervalMs, MIN_STALE_MS);
}

/** One device's part of the state cache. It announces each change. */
export class TrackedDevice {
  readonly device: Device;
  /** Why it cannot be read, while that is so. */
  error: string | undefined;
  reported: DeviceHealth | undefined;
  lastReadNow: number | undefined;
  lastReadWall: number | undefined;
  readonly #pollTiming: PollTiming;
  readonly #clock: Clock;
  readonly #events: EventBus;
  readonly #stalls: Stalls;
  readonly #onRead: TrackedDeviceOptions["onRead"];
  readonly #earlierOrigins: ReadonlyMap<string, string> | undefined;
  readonly #signals = new Map<string, CachedSignal>();
  #ownTimings: ReadonlyMap<string, PollTiming> | undefined;
  #fastest: PollTiming | undefined;

  constructor(
    device: Device,
    pollTiming: PollTiming,
    { clock, events, stalls, onRead, origins }: TrackedDeviceOptions,
  ) {
    this.device = device;
    this.#pollTiming = pollTiming;
    this.#clock = clock;
    this.#events = events;
    this.#stalls = stalls;
    this.#onRead = onRead;
    this.#earlierOrigins = origins && new Map(Object.entries(origins));
  }

  /** The time between two reads of its fastest signals. */
  get pollIntervalMs(): number {
    return (this.#fastest ?? this.#pollTiming).intervalMs;
  }

  /** Says how often each signal is read, the fastest first. */
  useTimings(groups: readonly { timing: PollTiming; signalIds: readonly string[] }[]): void {
    this.#fastest = groups[0]?.timing;
    const own = groups.filter(({ timing }) => timing !== this.#pollTiming);
    const entries = own.flatMap(({ timing, signalIds }) =>
      signalIds.map((id) => [id, timing] as const),
    );
    this.#ownTimings = entries.length > 0 ? new Map(entries) : undefined;
  }

  /** Whether one of its positions was made unknown by a restart. */
  get hasLostOrigin(): boolean {
    for (const signal of this.#signals.values()) if (signal.hasLostOrigin) return true;
    return false;
  }

  /** By signal id: what its relative positions count from. Undefined if it has none. */
  origins(): Record<string, string> | undefined {
    let origins = this.#earlierOrigins && new Map(this.#earlierOrigins);
    for (const { signalId, origin } of this.#signals.values())
      if (origin !== undefined) (origins ??= new Map()).set(signalId, origin);
    return origins && Object.fromEntries(origins);
  }

  /** Takes its positions as right again. */
  acceptOrigin(): void {
    for (const signal of this.#signals.values()) signal.hasLostOrigin = false;
    this.announceAgeing(this.#stalls.noteRunning());
  }

  /** Merges a good read. Signals that it leaves out keep their value, and go on ageing. */
  take(values: readonly SignalValue[]): void {
    const now = (this.lastReadNow = this.#clock.now());
    const wall = (this.lastReadWall = this.#clock.wall());
    // Listeners must find the whole of a read in the cache, so all is stored before any is told.
    const changed: CachedSignal[] = [];
    for (const value of values) {
      const signal = this.#signals.get(value.signalId) ?? this.#addSignal(value.signalId);
      if (!signal) continue;
      const isNews = signal.take(value, now, wall);
      if (isNews || signal.announced !== signal.quality(now, this.#limitMs(signal.signalId)))
        changed.push(signal);
    }
    this.markAvailable();
    for (const signal of changed) this.#announce(signal, now);
    this.#onRead(this.device.handle);
  }

  markAvailable(): void {
    if (this.error === undefined) return;
    this.error = undefined;
    this.#events.emit("device_availability", { ...about(this.device), available: true });
  }

  markUnavailable(error: string): void {
    const wasAvailable = this.error === undefined;
    this.error = error;
    if (!wasAvailable) return;
    for (const signal of this.#signals.values()) signal.markUnavailable();
    this.#events.emit("device_availability", { ...about(this.device), available: false });
    this.announceAgeing(this.#clock.now());
  }

  /** Queries work out quality for themselves; this is for those who follow events. */
  announceAgeing(now: number): void {
    for (const signal of this.#signals.values()) {
      const limitMs = this.#limitMs(signal.signalId);
      if (signal.announced === signal.quality(now, limitMs)) continue;
      const isSoonReadAgain =
        signal.announced === "OK" && signal.awaitsFreshRead(now, limitMs, this.#stalls);
      if (!isSoonReadAgain) this.#announce(signal, now);
    }
  }

  /** Whether `signalId`, or by default any signal, is STALE only because this process stalled. */
  awaitsFreshRead(now: number, signalId?: string): boolean {
    for (const signal of this.#signals.values()) {
      const isMeant = signalId === undefined || signalId === signal.signalId;
      if (isMeant && signal.awaitsFreshRead(now, this.#limitMs(signal.signalId), this.#stalls))
        return true;
    }
    return false;
  }

  /** The age at which a reading turns stale. */
  limitOf(signalId: string): number {
    const limitMs = this.#limitMs(signalId);
    return this.#signals.get(signalId)?.limitMs(limitMs) ?? limitMs;
  }

  reading(signalId: string, now: number): Reading | undefined {
    return this.#signals.get(signalId)?.reading(now, this.#limitMs(signalId));
  }

  snapshot(now: number): DeviceState {
    const available = this.error === undefined;
    const readings: Reading[] = [];
    let quality: Quality = available ? "OK" : "UNAVAILABLE";
    for (const signal of this.#signals.values()) {
      const reading = signal.reading(now, this.#limitMs(signal.signalId));
      if (RANK[reading.quality] > RANK[quality]) quality = reading.quality;
      readings.push(reading);
    }
    const { handle, providerId, id: deviceId } = this.device;
    return { handle, providerId, deviceId, available, quality, readings };
  }

  /** The age at which a signal that declares no limit turns stale. */
  #limitMs(signalId: string): number {
    const { intervalMs, cycleMs } = this.#timingOf(signalId);
    return Math.max(defaultLimitMs(intervalMs), 2 * cycleMs);
  }

  #timingOf(signalId: string): PollTiming {
    return this.#ownTimings?.get(signalId) ?? this.#pollTiming;
  }

  #addSignal(signalId: string): CachedSignal | undefined {
    const { signals } = this.device;
    const spec = signals.findLast(({ id }) => id === signalId);
    if (!spec && this.#signals.size >= signals.length + MAX_UNDECLARED) return undefined;
    const { intervalMs } = this.#timingOf(signalId);
    const declared = spec?.staleAfterMs ?? 0;
    const limitMs = declared < intervalMs ? declared : Math.max(declared, POLL_SLACK * intervalMs);
    const origin = this.#earlierOrigins?.get(signalId);
    const signal = new CachedSignal(spec?.id ?? signalId, limitMs, origin);
    this.#signals.set(signal.signalId, signal);
    return signal;
  }

  #announce(signal: CachedSignal, now: number): void {
    const { handle, providerId, id: deviceId } = this.device;
    const { signalId, announced: previous } = signal;
    const reading = signal.reading(now, this.#limitMs(signalId));
    const quality = (signal.announced = reading.quality);
    this.#events.emit("state_update", { handle, providerId, deviceId, signalId, reading });
    if (previous === undefined || previous === quality) return;
    this.#events.emit("quality_change", { ...about(this.device), signalId, previous, quality });
  }
}
