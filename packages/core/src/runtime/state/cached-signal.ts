import { isDeepStrictEqual } from "node:util";
import type { Labels, SignalQuality, SignalValue, Value } from "@bowler-sdk/adpp";
import { ORIGIN_KEY } from "../../model/device.js";
import type { Quality, Reading } from "../../model/state.js";
import type { Stalls } from "./stalls.js";

export const QUALITIES: Record<SignalQuality, Quality> = {
  OK: "OK",
  STALE: "STALE",
  FAULT: "FAULT",
  UNKNOWN: "UNAVAILABLE",
  UNSPECIFIED: "UNAVAILABLE",
};

/** Stands for an origin that was already lost, and so matches no provider's. */
const LOST_ORIGIN = "(lost)";

/** The latest reading of one signal. Times named `now` are monotonic. */
export class CachedSignal {
  readonly signalId: string;
  /** The quality that the latest event gave. */
  announced: Quality | undefined;
  /** It counts from another origin than before, and no operator has accepted that. */
  hasLostOrigin = false;
  readonly #staleAfterMs: number;
  #origin: string | undefined;
  #value!: Value;
  #reported: Quality = "UNAVAILABLE";
  #metadata: Labels = {};
  #timestamp = NaN;
  #firstSeen = 0;
  #freshAt = 0;

  /** `staleAfterMs` is 0 for a signal that declares no limit. `origin` is the one to expect. */
  constructor(signalId: string, staleAfterMs: number, origin?: string) {
    this.signalId = signalId;
    this.#staleAfterMs = staleAfterMs;
    this.#origin = origin;
  }

  /** The zero that a later reading must count from to be trusted, if this is a relative position. */
  get origin(): string | undefined {
    return this.hasLostOrigin ? LOST_ORIGIN : this.#origin;
  }

  /** Returns whether the value or its metadata changed. */
  take({ value, quality, timestamp, metadata }: SignalValue, now: number, wall: number): boolean {
    const isSameValue = this.announced !== undefined && sameValue(this.#value, value);
    if (!isSameValue || timestamp !== this.#timestamp) this.#firstSeen = now;
    this.#timestamp = timestamp === undefined || Number.isNaN(timestamp) ? wall : timestamp;
    // A repeated measurement goes on ageing, so that a stuck sensor turns stale. Some providers
    // stamp whole seconds, and within one second a repeat proves nothing.
    const resolution = this.#timestamp % 1000 === 0 ? 1000 : 1;
    this.#freshAt = this.#staleAfterMs > 0 ? Math.min(now, this.#firstSeen + resolution) : now;
    this.#reported =
      value.type === "unknown" && quality === "OK" ? "UNAVAILABLE" : QUALITIES[quality];
    const isSameMetadata = sameLabels(this.#metadata, metadata);
    // Keeping the old value when the new is equal makes garbage collection cheaper.
    if (!isSameValue) this.#value = value;
    if (!isSameMetadata) this.#takeMetadata(metadata);
    return !isSameValue || !isSameMetadata;
  }

  limitMs(defaultLimitMs: number): number {
    return this.#staleAfterMs || defaultLimitMs;
  }

  /** The moment after which the reading is no longer OK. */
  staleAt(defaultLimitMs: number): number {
    return this.#freshAt + this.limitMs(defaultLimitMs);
  }

  quality(now: number, defaultLimitMs: number): Quality {
    if (this.#reported !== "OK") return this.#reported;
    if (this.hasLostOrigin) return "FAULT";
    return now > this.staleAt(defaultLimitMs) ? "STALE" : "OK";
  }

  /** Whether it is STALE only because this process stalled, and has not yet had time to read it. */
  awaitsFreshRead(now: number, defaultLimitMs: number, stalls: Stalls): boolean {
    return (
      this.#reported === "OK" &&
      this.quality(now, defaultLimitMs) === "STALE" &&
      now <= this.staleAt(defaultLimitMs) + stalls.lostSince(this.#freshAt)
    );
  }

  /** For a signal of a lost device: it stays so until it is read again. */
  markUnavailable(): void {
    this.#reported = "UNAVAILABLE";
  }

  reading(now: number, defaultLimitMs: number): Reading {
    return {
      signalId: this.signalId,
      type: this.#value.type,
      value: this.#value.value,
      quality: this.quality(now, defaultLimitMs),
      timestamp: this.#timestamp,
      ageMs: now - this.#freshAt,
      metadata: this.#metadata,
    } as Reading;
  }

  #takeMetadata(metadata: Labels): void {
    const origin = metadata[ORIGIN_KEY] ?? this.#origin;
    if (this.#origin !== undefined && origin !== this.#origin) this.hasLostOrigin = true;
    this.#origin = origin;
    this.#metadata = metadata;
  }
}

function sameValue(a: Value, b: Value): boolean {
  if (a.type !== b.type) return false;
  return a.type === "bytes" ? isDeepStrictEqual(a.value, b.value) : Object.is(a.value, b.value);
}

function sameLabels(a: Labels, b: Labels): boolean {
  for (const key in a) if (a[key] !== b[key]) return false;
  for (const key in b) if (!(key in a)) return false;
  return true;
}
