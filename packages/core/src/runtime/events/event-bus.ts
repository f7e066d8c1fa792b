import type { Clock } from "../../base/clock.js";
import { messageOf } from "../../base/errors.js";
import type { Log } from "../../base/log.js";
import { BoundedStream } from "../../base/queues/bounded-stream.js";
import { sizeOf } from "../../base/queues/size-of.js";
import { SizedQueue } from "../../base/queues/sized-queue.js";
import type { Device } from "../../model/device.js";
import type {
  AboutDevice,
  EventBodies,
  EventFilter,
  EventStream,
  RuntimeEvent,
} from "../../model/events.js";
import { passes } from "./event-filter.js";

const HISTORY = 1024;

type Listener = (event: RuntimeEvent) => void;

export function about({ handle, providerId, id }: Device): AboutDevice {
  return { handle, providerId, deviceId: id };
}

function bytesOf(event: RuntimeEvent): number {
  if (event.type === "state_update") return sizeOf(event.reading.value);
  if (event.type === "call") return sizeOf(event.args) + sizeOf(event.result);
  return event.type === "variable_update" ? sizeOf(event.value) : 0;
}

/** Numbers events and hands them to listeners and streams, to all in the same order. */
export class EventBus {
  readonly #clock: Clock;
  readonly #log: Log;
  readonly #history = new SizedQueue({ capacity: HISTORY, bytesOf });
  readonly #subscriptions = new Map<BoundedStream<RuntimeEvent>, EventFilter>();
  readonly #undelivered: RuntimeEvent[] = [];
  /** Replaced rather than changed, since a listener may add or remove one. */
  #listeners: readonly Listener[] = [];
  #lastId = 0;
  #isHolding = false;
  #closed = false;

  constructor(clock: Clock, log: Log) {
    this.#clock = clock;
    this.#log = log;
  }

  emit<Type extends keyof EventBodies>(type: Type, body: EventBodies[Type]): void {
    const event = { type, id: ++this.#lastId, timestamp: this.#clock.wall(), ...body };
    this.#undelivered.push(event as RuntimeEvent);
    if (!this.#isHolding) this.#flush();
  }

  /** Holds back the events of `change` until it is whole, so that no listener sees it half made. */
  together<T>(change: () => T): T {
    if (this.#isHolding) return change();
    this.#isHolding = true;
    try {
      return change();
    } finally {
      this.#flush();
    }
  }

  listen(listener: Listener): () => void {
    const own: Listener = (event) => listener(event);
    this.#listeners = [...this.#listeners, own];
    return () => void (this.#listeners = this.#listeners.filter((other) => other !== own));
  }

  subscribe(filter: EventFilter = {}): EventStream {
    const stream = new BoundedStream<RuntimeEvent>({
      capacity: filter.capacity,
      signal: filter.signal,
      bytesOf,
      gap: (missed, { id, timestamp }) => ({ type: "gap", id, timestamp, missed }),
      onEnd: () => this.#subscriptions.delete(stream),
    });
    if (filter.after !== undefined) this.#replay(stream, filter, filter.after);
    this.#subscriptions.set(stream, filter);
    if (this.#closed || filter.signal?.aborted) stream.close();
    return stream;
  }

  /** Ends every stream once its reader has taken what is queued. */
  close(): void {
    this.#closed = true;
    for (const stream of this.#subscriptions.keys()) stream.finish();
  }

  #replay(stream: BoundedStream<RuntimeEvent>, filter: EventFilter, after: number): void {
    // An id from the future is from an earlier run, so every event of this run is new to the reader.
    const seen = after > this.#lastId ? 0 : after;
    const events = [...this.#history].filter(({ id }) => id > seen);
    const lastLost = (events[0]?.id ?? seen + 1) - 1;
    if (lastLost > seen || seen !== after) {
      stream.noteLoss(lastLost - seen, {
        type: "gap",
        id: lastLost,
        timestamp: this.#clock.wall(),
        missed: 0,
      });
    }
    for (const event of events) if (passes(filter, event)) stream.push(event);
  }

  #flush(): void {
    // An event that a listener causes waits until every listener has had the present one.
    this.#isHolding = true;
    for (const event of this.#undelivered) this.#deliver(event);
    this.#undelivered.length = 0;
    this.#isHolding = false;
  }

  #deliver(event: RuntimeEvent): void {
    this.#history.push(event);
    for (const [stream, filter] of this.#subscriptions)
      if (passes(filter, event)) stream.push(event);
    for (const listener of this.#listeners) {
      try {
        listener(event);
      } catch (error) {
        this.#log.error(`a listener failed on a ${event.type} event: ${messageOf(error)}`);
      }
    }
  }
}
