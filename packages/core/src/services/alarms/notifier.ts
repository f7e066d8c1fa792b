import type { Clock } from "../../base/clock.js";
import type { Log } from "../../base/log.js";
import type { Alarm } from "../../model/alarms.js";
import type { NotifyConfig } from "../../model/config/alarms-section.js";
import { checkEntries } from "../../model/config/entry-places.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { Service } from "../service.js";
import type { AlarmList } from "./alarm-list.js";
import { endpointOf, type Endpoint } from "./endpoint.js";
import { startHeartbeat } from "./heartbeat.js";
import { Webhook } from "./webhook.js";

const HEARTBEAT_MS = 60_000;

interface NotifierOptions {
  readonly config: { readonly runtime: { readonly name: string } };
  readonly clock: Clock;
  readonly log: Log;
  readonly events: EventBus;
  readonly alarms: AlarmList;
}

interface Target {
  /** Such as `notify.0`, by its place in the config. */
  readonly name: string;
  readonly endpoint: Endpoint;
  /** Only a heartbeat has one. */
  readonly intervalMs: number | undefined;
}

/** Tells the world outside of alarms, and that the machine is alive. */
export class Notifier implements Service {
  readonly #options: NotifierOptions;
  /** The function that ends each target, by all that defines it. */
  readonly #running = new Map<string, () => Promise<void> | void>();
  readonly #ending = new Set<Promise<void>>();

  constructor(options: NotifierOptions) {
    this.#options = options;
  }

  /** Checks `section` and its environment variables, and returns the function that puts it in force. */
  prepare(section: readonly NotifyConfig[]): () => void {
    const targets = checkEntries("notify", section, (entry, index): Target => {
      const endpoint = endpointOf(entry);
      const intervalMs = entry.heartbeat ? (entry.interval_ms ?? HEARTBEAT_MS) : undefined;
      return { name: `notify.${index}`, endpoint, intervalMs };
    });
    return () => this.#apply(targets);
  }

  async close(): Promise<void> {
    this.#apply([]);
    await Promise.all(this.#ending);
  }

  #apply(targets: readonly Target[]): void {
    const wanted = new Map(targets.map((target) => [JSON.stringify(target), target]));
    for (const [key, end] of this.#running) {
      if (wanted.has(key)) continue;
      this.#running.delete(key);
      const ending = Promise.resolve(end()).then(() => void this.#ending.delete(ending));
      this.#ending.add(ending);
    }
    for (const [key, target] of wanted) {
      if (!this.#running.has(key)) this.#running.set(key, this.#start(target));
    }
  }

  #start({ name, endpoint, intervalMs }: Target): () => Promise<void> | void {
    if (intervalMs !== undefined) return startHeartbeat(name, endpoint, intervalMs, this.#options);
    const { alarms, events } = this.#options;
    const webhook = new Webhook(name, endpoint, this.#options);
    const tell = (change: "raised" | "cleared", alarm: Alarm): void => {
      if (alarm.id !== webhook.alarmId) webhook.post(this.#bodyOf(change, alarm));
    };
    for (const alarm of alarms.list()) if (alarm.active) tell("raised", alarm);
    const stopListening = events.listen((event) => {
      if (event.type === "alarm_change" && event.change !== "acknowledged")
        tell(event.change, event.alarm);
    });
    return () => {
      stopListening();
      alarms.report(webhook.alarmId, undefined);
      return webhook.close();
    };
  }

  #bodyOf(change: "raised" | "cleared", alarm: Alarm): object {
    const { config, clock } = this.#options;
    const { id, active, acknowledged, message, action, signal } = alarm;
    const machine = config.runtime.name;
    const news = change === "raised" ? `ALARM ${id}: ${message}` : `the alarm ${id} has cleared`;
    const time = (change === "raised" ? alarm.raisedAt : alarm.clearedAt) ?? clock.wall();
    return {
      version: 1,
      text: machine ? `${machine}: ${news}` : news,
      machine,
      change,
      time: new Date(time).toISOString(),
      id,
      active,
      acknowledged,
      message,
      action,
      signal,
    };
  }
}
