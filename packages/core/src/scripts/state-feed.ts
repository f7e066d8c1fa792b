import type { Runtime } from "../runtime/runtime.js";
import type { StateChanges } from "./messages.js";

/** A value that stays the same makes no event, yet its age must be renewed. */
const REFRESHED_PER_TURN = 50;

/** Works out what a script's copy of the state lacks. It holds at most one entry for each device. */
export class StateFeed {
  readonly #runtime: Runtime;
  readonly #changed: Set<string>;
  #nextToRefresh = 0;
  readonly close: () => void;

  /** `onNews` is called once after each run of changes. */
  constructor(runtime: Runtime, onNews: () => void) {
    this.#runtime = runtime;
    this.#changed = new Set(runtime.devices().map(({ handle }) => handle));
    this.close = runtime.onEvent((event) => {
      if (!("handle" in event)) return;
      if (this.#changed.size === 0) setImmediate(onNews);
      this.#changed.add(event.handle);
    });
  }

  get hasNews(): boolean {
    return this.#changed.size > 0;
  }

  refresh(handle: string): void {
    this.#changed.add(handle);
  }

  refreshSome(): void {
    const devices = this.#runtime.devices();
    const from = this.#nextToRefresh < devices.length ? this.#nextToRefresh : 0;
    this.#nextToRefresh = from + REFRESHED_PER_TURN;
    for (const { handle } of devices.slice(from, this.#nextToRefresh)) this.refresh(handle);
  }

  take(): StateChanges {
    const { state } = this.#runtime;
    const changes = [...this.#changed].map((handle) => [handle, state.device(handle)] as const);
    this.#changed.clear();
    return changes;
  }
}
