import type { Clock } from "../clock.js";
import type { SafetyConfig } from "../config/types.js";
import type { EventBus } from "../events/event-bus.js";
import type { Log } from "../log.js";
import type { State } from "../state/types.js";
import { findMismatches, isOut, judgeChain } from "./stop-chain-rules.js";
import type { StopChainMismatch, StopChainStatus } from "./types.js";

interface StopChainOptions {
  readonly config: SafetyConfig["stop_chain"];
  readonly state: State;
  readonly clock: Clock;
  readonly events: EventBus;
  readonly log: Log;
  /** How long devices have to show the stop before they count as a mismatch. */
  readonly graceMs: number;
  readonly engageStop: (reason: string) => void;
}

/** Follows the hardware stop, and engages the software one while that is in force or in doubt. */
export class StopChain {
  readonly #options: StopChainOptions;
  #verdict: Pick<StopChainStatus, "state" | "reason"> = { state: "none", reason: "" };
  #since: number;
  #mismatches: readonly StopChainMismatch[] = [];
  #graceIsOver = false;
  #cancelGrace: (() => void) | undefined;
  #stopListening: (() => void) | undefined;

  constructor(options: StopChainOptions) {
    this.#options = options;
    this.#since = options.clock.wall();
  }

  /** For when every provider has been read once. */
  start(): void {
    const { config, events } = this.#options;
    const signal = config.status?.signal;
    const handles = new Set(config.devices.map(({ handle }) => handle));
    if (signal) handles.add(signal.slice(0, signal.lastIndexOf("/")));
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
  }

  status(): StopChainStatus {
    const { config, state } = this.#options;
    // A reading may have turned stale since the last event.
    if (this.#stopListening) this.#review();
    const handles =
      this.#verdict.state === "in_force" ? config.devices.map(({ handle }) => handle) : [];
    const expectedLosses = handles.filter((handle) => isOut(handle, state));
    return { ...this.#verdict, since: this.#since, expectedLosses, mismatches: this.#mismatches };
  }

  #review(): void {
    const { config, state } = this.#options;
    const previous = this.#verdict.state;
    this.#verdict = judgeChain(config, state);
    if (this.#verdict.state !== previous) this.#noteChange(previous);
    this.#noteMismatches(this.#graceIsOver ? findMismatches(config, state) : []);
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
