import type { Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import type { SafetyConfig } from "../../model/config/types.js";
import type { StopChainMismatch, StopChainStatus } from "../../model/safety.js";
import type { EventBus } from "../events/event-bus.js";
import type { StateCache } from "../state/state-cache.js";
import {
  decidingHandles,
  findMismatches,
  isUnreachable,
  chainStateOf,
} from "./stop-chain-rules.js";
import type { ChainReadings, Verdict } from "./stop-chain-rules.js";

interface StopChainOptions extends ChainReadings {
  readonly config: SafetyConfig["stop_chain"];
  readonly cache: StateCache;
  readonly clock: Clock;
  readonly events: EventBus;
  readonly log: Log;
  /** How long devices have to show the stop before they count as a mismatch. */
  readonly graceMs: number;
  /** Whether the machine is starting, and has yet to read that device. */
  readonly isStarting: (handle: string) => boolean;
  readonly engageStop: (reason: string) => void;
  /** The calls that `isKnownClear` kept waiting may be tried again. */
  readonly onDecided: () => void;
}

/** A read that changes nothing makes no event, so an undecided chain is looked at this often. */
const RECHECK_MS = 5;
const UNREAD: Verdict = { state: "unknown", reason: "it has not been read yet" };

/** Follows the hardware stop, and engages the software one while that is in force or in doubt. */
export class StopChain {
  readonly #options: StopChainOptions;
  readonly #deciding: readonly string[];
  #verdict: Verdict = { state: "none", reason: "" };
  #since: number;
  #mismatches: readonly StopChainMismatch[] = [];
  #graceIsOver = false;
  #cancelGrace: (() => void) | undefined;
  #cancelRecheck: (() => void) | undefined;
  #stopListening: (() => void) | undefined;

  constructor(options: StopChainOptions) {
    this.#options = options;
    this.#deciding = decidingHandles(options.config);
    this.#since = options.clock.wall();
  }

  /** For before the first provider starts. */
  start(): void {
    const { config, events } = this.#options;
    const handles = new Set([...this.#deciding, ...config.devices.map(({ handle }) => handle)]);
    if (handles.size === 0) return;
    this.#stopListening = events.listen((event) => {
      if ("handle" in event && handles.has(event.handle)) this.#review();
    });
    this.#review();
  }

  close(): void {
    this.#stopListening?.();
    this.#stopListening = undefined;
    this.#cancelGrace?.();
    this.#cancelRecheck?.();
  }

  /**
   * Whether the readings show, at this moment, that the stop is not pressed. It changes nothing, so
   * a queue may ask in the middle of its work. After a no, `onDecided` is sure to follow.
   */
  isKnownClear(): boolean {
    if (!this.#stopListening) return true;
    const verdict = chainStateOf(this.#options.config, this.#options);
    if (verdict.state === "clear" && !this.#awaitsReadings(verdict)) return true;
    this.#recheckSoon();
    return false;
  }

  status(): StopChainStatus {
    const { config, cache } = this.#options;
    // A reading may have turned stale since the last event.
    if (this.#stopListening) this.#review();
    const isUnread = this.#verdict.state === "none" && this.#deciding.length > 0;
    const { state, reason } = isUnread ? UNREAD : this.#verdict;
    const handles = state === "in_force" ? config.devices.map(({ handle }) => handle) : [];
    const expectedLosses = handles.filter((handle) => isUnreachable(handle, cache));
    return { state, reason, since: this.#since, expectedLosses, mismatches: this.#mismatches };
  }

  /** Returns whether there were enough readings to decide. */
  #review(): boolean {
    const { config } = this.#options;
    const verdict = chainStateOf(config, this.#options);
    if (this.#awaitsReadings(verdict)) {
      this.#recheckSoon();
      return false;
    }
    const previous = this.#verdict.state;
    this.#verdict = verdict;
    if (verdict.state !== previous) this.#noteChange(previous);
    this.#noteMismatches(this.#graceIsOver ? findMismatches(config, this.#options) : []);
    return true;
  }

  /** A reading that is missing at the start, or after this process stalled, is no sign of a stop. */
  #awaitsReadings({ isReported, doubts }: Verdict): boolean {
    const { cache, isStarting } = this.#options;
    if (isReported) return false;
    if (this.#deciding.some(isStarting)) return true;
    return doubts?.every((signal) => cache.awaitsFreshRead(...signal)) ?? false;
  }

  #recheckSoon(): void {
    this.#cancelRecheck ??= this.#options.clock.setTimer(RECHECK_MS, () => {
      this.#cancelRecheck = undefined;
      if (this.#review()) this.#options.onDecided();
    });
  }

  #noteChange(previous: StopChainStatus["state"]): void {
    const { clock, events, graceMs, engageStop } = this.#options;
    const { state, reason } = this.#verdict;
    this.#since = clock.wall();
    this.#graceIsOver = false;
    this.#cancelGrace?.();
    if (state === "in_force") {
      this.#cancelGrace = clock.setTimer(graceMs, () => {
        this.#graceIsOver = true;
        this.#review();
      });
    }
    if (state !== "clear") engageStop(`the stop chain is ${state}: ${reason}`);
    events.emit("stop_chain_change", { previous, state, reason });
  }

  #noteMismatches(found: readonly StopChainMismatch[]): void {
    const { events, log } = this.#options;
    const before = this.#mismatches;
    this.#mismatches = found;
    for (const mismatch of missingFrom(before, found)) {
      log.error(`${mismatch.handle} does not match the stop chain: ${mismatch.reason}`);
      events.emit("stop_chain_mismatch", { raised: true, mismatch });
    }
    for (const mismatch of missingFrom(found, before)) {
      events.emit("stop_chain_mismatch", { raised: false, mismatch });
    }
  }
}

function missingFrom(
  known: readonly StopChainMismatch[],
  candidates: readonly StopChainMismatch[],
): StopChainMismatch[] {
  return candidates.filter(({ handle }) => !known.some((other) => other.handle === handle));
}
