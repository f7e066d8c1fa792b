import type { Mode } from "../../model/control.js";

/** The mode, and the one being entered. Only `Modes` changes it. */
export class ModeState {
  /** Without automation the mode is always MANUAL. */
  readonly enabled: boolean;
  #current: Mode;
  #entering: Mode | undefined;
  readonly #watchers = new Set<() => void>();

  constructor(enabled: boolean) {
    this.enabled = enabled;
    this.#current = enabled ? "IDLE" : "MANUAL";
  }

  get current(): Mode {
    return this.#current;
  }

  /** Set from before a transition's first hook until after its last. */
  get entering(): Mode | undefined {
    return this.#entering;
  }

  /** Only in AUTO and outside any transition, so that the tree cannot undo what a hook sets. */
  get treeMayRun(): boolean {
    return this.#current === "AUTO" && this.#entering === undefined;
  }

  /** Whether it is in IDLE or FAULT, or on its way there. */
  get isAtRest(): boolean {
    return this.isInOrEntering("IDLE") || this.isInOrEntering("FAULT");
  }

  /** Whether the machine is in `mode` or on its way there. */
  isInOrEntering(mode: Mode): boolean {
    return this.#current === mode || this.#entering === mode;
  }

  /** `watcher` runs at once on every change, so before any hook that follows it. */
  watch(watcher: () => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }

  set(current: Mode, entering: Mode | undefined): void {
    this.#current = current;
    this.#entering = entering;
    for (const watcher of this.#watchers) watcher();
  }
}
