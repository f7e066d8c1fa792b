import { messageOf } from "../../base/errors.js";
import type { ProviderConfig } from "../../model/config/types.js";
import type { ProviderChanges } from "./config-changes.js";

interface ProviderControls {
  start(entries: readonly ProviderConfig[]): Promise<void>;
  remove(id: string): Promise<void>;
}

/** Brings a machine's providers in line with a new config, in steps that can be undone until the last. */
export class ProviderSwap {
  readonly #changes: ProviderChanges;
  readonly #controls: ProviderControls;
  readonly #started: ProviderConfig[] = [];
  readonly #ended: ProviderConfig[] = [];

  constructor(changes: ProviderChanges, controls: ProviderControls) {
    this.#changes = changes;
    this.#controls = controls;
  }

  /** Whether any provider that now runs has to be ended. */
  get endsAny(): boolean {
    return this.#changes.changed.length + this.#changes.removed.length > 0;
  }

  /** This disturbs nothing, unless one that is to go may hold the hardware of a new one. */
  async startAdded(): Promise<void> {
    const { added, removed } = this.#changes;
    if (removed.length === 0) await this.#start(added);
  }

  async replaceTheRest(): Promise<void> {
    const { added, removed, changed } = this.#changes;
    const leaving = [...removed, ...changed.map(({ from }) => from)];
    this.#ended.push(...leaving);
    await Promise.all(leaving.map(({ id }) => this.#controls.remove(id)));
    await this.#start([...(removed.length > 0 ? added : []), ...changed.map(({ to }) => to)]);
  }

  /** Answers what became of the providers that had been ended, if any had. */
  async undo(): Promise<string[]> {
    await Promise.all(this.#started.map(({ id }) => this.#controls.remove(id)));
    const outcomes = this.#ended.map((entry) =>
      this.#controls.start([entry]).then(
        () => `${entry.id} was restarted with its earlier entry`,
        (error: unknown) => `${entry.id} is not running: ${messageOf(error)}`,
      ),
    );
    return Promise.all(outcomes);
  }

  async #start(entries: readonly ProviderConfig[]): Promise<void> {
    await this.#controls.start(entries);
    this.#started.push(...entries);
  }
}
