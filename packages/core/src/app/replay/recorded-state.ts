import type { CallResult } from "../../model/control.js";
import type { EventBodies } from "../../model/events.js";
import type { Reading } from "../../model/state.js";
import { CONTROL, DEVICES, EVENTS, TREE } from "../../services/recording/source-names.js";
import type { ControlState, RecordedProvider, Sample } from "../../services/recording/types.js";
import type { TreeStep } from "../../services/trees/tree-step.js";
import { RecordedMoves } from "./recorded-moves.js";

/** What a machine was like at one point of its recording. */
export class RecordedState {
  providers: readonly RecordedProvider[] = [];
  control: ControlState = { mode: "MANUAL", stopped: false, parameters: {} };
  /** Whether the samples are of a machine that runs now. */
  isLive = false;
  /** False while no samples arrive, since the last values may then be out of date. */
  isCurrent = true;
  /** By `performance.now()`: when a live machine last confirmed its values, if it ever does. */
  heardAt: number | undefined;
  readonly moves = new RecordedMoves();
  readonly #signals = new Map<string, Sample>();
  readonly #results = new Map<string, CallResult>();
  readonly #unavailable = new Set<string>();

  apply(sample: Sample): void {
    const { source, value } = sample;
    if (sample.quality) {
      this.#signals.set(source, sample);
      // The event that says so may have been among samples that were lost.
      if (sample.quality === "OK" && this.#unavailable.size > 0)
        this.#unavailable.delete(source.split("/", 2).join("/"));
    } else if (source === DEVICES)
      this.providers = (value as { providers: RecordedProvider[] }).providers;
    else if (source === CONTROL) this.control = value as ControlState;
    else if (source === TREE) this.moves.apply(value as TreeStep);
    else if (source === `${EVENTS}call`) {
      const { handle, function: name, result } = value as EventBodies["call"];
      if (result) this.#results.set(`${handle} ${name}`, result);
    } else if (source === `${EVENTS}device_availability`) {
      const { handle, available } = value as EventBodies["device_availability"];
      this.#unavailable[available ? "delete" : "add"](handle);
    }
  }

  /** Whether a value that turns stale at the age of `limitMs` can still be believed. */
  isFreshWithin(limitMs: number): boolean {
    const silentMs = this.heardAt === undefined ? 0 : performance.now() - this.heardAt;
    return this.isCurrent && silentMs <= limitMs;
  }

  isAvailable(handle: string): boolean {
    return !this.#unavailable.has(handle);
  }

  /** What that function returned when it was last called. */
  result(handle: string, name: string): CallResult | undefined {
    return this.#results.get(`${handle} ${name}`);
  }

  /** A recording has only changes, so it does not know a reading's age. */
  signal(handle: string, signalId: string): Reading | undefined {
    const sample = this.#signals.get(`${handle}/${signalId}`);
    if (!sample) return undefined;
    const { type, value, quality, time, measuredAt = time, metadata = {} } = sample;
    return { signalId, type, value, quality, timestamp: measuredAt, ageMs: 0, metadata } as Reading;
  }
}
