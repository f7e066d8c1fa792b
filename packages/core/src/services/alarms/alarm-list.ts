import * as z from "zod";
import type { Clock } from "../../base/clock.js";
import { BowlerError } from "../../base/errors.js";
import { didYouMean } from "../../base/files/nearest.js";
import { labelOf } from "../../base/label.js";
import type { Log } from "../../base/log.js";
import type { Alarm, AlarmAction, Alarms } from "../../model/alarms.js";
import { PLAIN_ID, PLAIN_ID_FORM } from "../../model/config/names.js";
import type { EventBodies } from "../../model/events.js";
import type { Quality } from "../../model/state.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Holds } from "../../runtime/safety/holds.js";
import { savedItems } from "../signals/saved-items.js";

const MAX_RAISED = 256;
const MAX_MESSAGE_LENGTH = 1000;

interface AlarmListOptions {
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly holds: Holds;
}

/** What the list must know of an alarm of the config. */
export interface Watch {
  readonly signal: string;
  readonly action: AlarmAction;
  quality(): Quality;
  /** Places the hold that goes with its action. */
  hold(): void;
}

/** An alarm that still needs somebody, as it is kept across a restart. */
export type SavedAlarm = Pick<Alarm, "id" | "origin" | "message" | "holding" | "raisedAt">;

interface Entry {
  readonly id: string;
  readonly origin: Alarm["origin"];
  readonly watch?: Watch;
  active: boolean;
  acknowledged: boolean;
  message: string;
  raisedAt?: number;
  clearedAt?: number;
}

/** The state of every alarm, from when it is raised until it has cleared and been acknowledged. */
export class AlarmList implements Alarms {
  readonly #options: AlarmListOptions;
  readonly #entries = new Map<string, Entry>();
  /** Called when `snapshot` may have changed. */
  onChange: (() => void) | undefined;

  constructor(options: AlarmListOptions) {
    this.#options = options;
  }

  list(): Alarm[] {
    return [...this.#entries.values()].map((entry) => this.#describe(entry));
  }

  acknowledge(id: string): Alarm {
    const entry = this.#entries.get(id);
    if (!entry) {
      const name = labelOf(id);
      const problem = `there is no alarm "${name}"${didYouMean(name, this.#entries.keys())}`;
      throw new BowlerError("ALARM_NOT_FOUND", problem);
    }
    if (!entry.acknowledged) {
      entry.acknowledged = true;
      // Nothing else may ever say that its cause has gone.
      if (entry.origin === "raised" && entry.active) this.#endCause(entry);
      this.#announce(entry, "acknowledged");
    }
    return this.#describe(entry);
  }

  raise(id: string, message: string): void {
    this.#checkOwn(id);
    if (!this.#entries.has(id) && this.#countRaised() >= MAX_RAISED) {
      const problem = `the alarm "${id}" was not raised: ${MAX_RAISED} others await acknowledgement`;
      throw new BowlerError("RESOURCE_EXHAUSTED", problem);
    }
    if (!this.#entries.get(id)?.active) this.activate(id, labelOf(message), "raised");
  }

  clear(id: string): void {
    this.#checkOwn(id);
    this.deactivate(id);
  }

  /** Raises one of the runtime's own with `message`, unless it is active. Undefined clears it. */
  report(id: string, message: string | undefined): void {
    if (message === undefined) this.deactivate(id);
    else if (!this.#entries.get(id)?.active) this.activate(id, message, "built_in");
  }

  /** For something that is over at once. It stays listed until somebody has seen it. */
  reportEvent(id: string, message: string): void {
    this.report(id, message);
    this.deactivate(id);
  }

  /** Raises it anew, even if it is active. */
  activate(id: string, message: string, origin: Alarm["origin"]): void {
    const entry = this.#entries.get(id) ?? this.#add(id, origin);
    entry.active = true;
    entry.acknowledged = false;
    entry.message = message.slice(0, MAX_MESSAGE_LENGTH);
    entry.raisedAt = this.#options.clock.wall();
    entry.clearedAt = undefined;
    // The causes of the runtime's own are in the log already.
    if (origin !== "built_in") this.#options.log.warn(`ALARM ${id}: ${entry.message}`);
    this.#announce(entry, "raised");
  }

  deactivate(id: string): void {
    const entry = this.#entries.get(id);
    if (!entry?.active) return;
    this.#endCause(entry);
    if (entry.origin !== "built_in") this.#options.log.info(`the alarm ${id} has cleared`);
    this.#announce(entry, "cleared");
  }

  /** Lists an alarm of the config. It takes over the state of any that had its id. */
  addWatch(id: string, watch: Watch): void {
    const before = this.#entries.get(id) ?? this.#add(id, "config");
    this.#entries.set(id, { ...before, origin: "config", watch });
  }

  /** If nobody has acknowledged it, it stays listed, with its hold, until somebody does. */
  removeWatch(id: string): void {
    const before = this.#entries.get(id);
    if (!before) return;
    const entry = { ...before, watch: undefined };
    this.#entries.set(id, entry);
    if (entry.active) this.deactivate(id);
    else this.#dropIfDealtWith(entry);
  }

  snapshot(): SavedAlarm[] {
    return this.list()
      .filter(({ acknowledged }) => !acknowledged)
      .map(({ id, origin, message, holding, raisedAt }) => ({
        id,
        origin,
        message,
        holding,
        raisedAt,
      }));
  }

  /** They come back as not acknowledged. Whether a cause is still there is judged afresh. */
  restore(snapshot: unknown): void {
    const schema = z.object({
      id: z.string(),
      origin: z.enum(["config", "built_in", "raised"]),
      message: z.string(),
      holding: z.boolean(),
      raisedAt: z.number(),
    });
    for (const { id, origin, message, holding, raisedAt } of savedItems(schema, snapshot)) {
      const known = this.#entries.get(id);
      if (known ? known.origin !== origin : origin === "config") continue;
      const entry = known ?? this.#add(id, origin);
      if (holding) entry.watch?.hold();
      if (!entry.acknowledged) continue;
      const active = entry.active || origin === "raised";
      Object.assign(entry, { active, acknowledged: false, message, raisedAt });
    }
  }

  #add(id: string, origin: Alarm["origin"]): Entry {
    const entry = { id, origin, active: false, acknowledged: true, message: "" };
    this.#entries.set(id, entry);
    return entry;
  }

  #endCause(entry: Entry): void {
    entry.active = false;
    entry.clearedAt = this.#options.clock.wall();
  }

  #announce(entry: Entry, change: EventBodies["alarm_change"]["change"]): void {
    this.#dropIfDealtWith(entry);
    this.#options.events.emit("alarm_change", { change, alarm: this.#describe(entry) });
    this.onChange?.();
  }

  #dropIfDealtWith({ id, active, acknowledged, watch }: Entry): void {
    if (active || !acknowledged) return;
    this.#options.holds.release(id);
    if (!watch) this.#entries.delete(id);
  }

  #describe(entry: Entry): Alarm {
    const { id, origin, active, acknowledged, message, raisedAt, clearedAt, watch } = entry;
    return {
      id,
      origin,
      active,
      acknowledged,
      message,
      action: watch?.action ?? "notify",
      holding: this.#options.holds.has(id),
      raisedAt,
      clearedAt,
      signal: watch?.signal,
      quality: watch?.quality(),
    };
  }

  #countRaised(): number {
    return [...this.#entries.values()].filter(({ origin }) => origin === "raised").length;
  }

  #checkOwn(id: string): void {
    if (typeof id !== "string" || !PLAIN_ID.test(id)) {
      const problem = `an alarm's id is ${PLAIN_ID_FORM}, but found "${labelOf(id)}"`;
      throw new BowlerError("INVALID_ARGUMENT", problem);
    }
    if (this.#entries.get(id)?.origin !== "config") return;
    const problem = `the alarm "${id}" belongs to the runtime file, and only its signal raises and clears it`;
    throw new BowlerError("INVALID_ARGUMENT", problem);
  }
}
