import type { Log } from "../../base/log.js";
import type { EventBus } from "../../runtime/events/event-bus.js";

interface Listeners {
  readonly log: Log;
  readonly events: Pick<EventBus, "emit">;
}

/** Why a file is losing samples, by the place where it happens. Each change is logged, and an event. */
export class Problems {
  readonly #file: string;
  readonly #listeners: Listeners;
  readonly #byPlace = new Map<"backlog" | "writer", string>();

  constructor(file: string, listeners: Listeners) {
    this.#file = file;
    this.#listeners = listeners;
  }

  get any(): boolean {
    return this.#byPlace.size > 0;
  }

  note(place: "backlog" | "writer", problem: string | undefined): void {
    if (this.#byPlace.get(place) === problem) return;
    if (problem === undefined) this.#byPlace.delete(place);
    else this.#byPlace.set(place, problem);
    if (problem !== undefined) this.#listeners.log.error(problem);
    const [reason] = this.#byPlace.values();
    this.#listeners.events.emit("recording_change", {
      file: this.#file,
      failing: reason !== undefined,
      reason: problem ?? reason ?? "it has recovered",
    });
  }
}
