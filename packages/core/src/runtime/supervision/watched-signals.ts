import type { Device } from "../../model/device.js";

/** The signals that alarms, regulators and derived signals depend on, by `provider/device/signal`. */
export class WatchedSignals {
  readonly #names = new Set<string>();

  /** Returns whether the name is new. */
  add(name: string): boolean {
    return this.#names.size < this.#names.add(name).size;
  }

  /** Those of `device` that its polls might leave out. One with a hint is read at its own rate. */
  of({ handle, signals }: Device): string[] {
    if (this.#names.size === 0) return [];
    return signals
      .filter(({ id, pollHintHz }) => !(pollHintHz > 0) && this.#names.has(`${handle}/${id}`))
      .map(({ id }) => id);
  }
}
