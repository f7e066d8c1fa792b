import type { Clock } from "../../base/clock.js";
import { nextTurn, slicesOf } from "../../base/turns.js";
import type { Device } from "../../model/device.js";
import { EVENT_TYPES } from "../../model/event-types.js";
import type { RuntimeEvent } from "../../model/events.js";
import type { Reading } from "../../model/state.js";
import { plainValues } from "../../runtime/control/call-result.js";
import type { ModeState } from "../../runtime/control/mode-state.js";
import type { EventBus } from "../../runtime/events/event-bus.js";
import type { StopLatch } from "../../runtime/safety/stop-latch.js";
import type { StateCache } from "../../runtime/state/state-cache.js";
import type { ParameterStore } from "../trees/parameters.js";
import type { TreeStep } from "../trees/tree-step.js";
import { clockStep } from "./clock-steps.js";
import { describeProviders, type ProviderSources } from "./describe-providers.js";
import { CLOCK, CONTROL, DEVICES, EVENTS, TREE } from "./source-names.js";
import type { ControlState, RecordedProvider, Sample } from "./types.js";
import { variableSample, type VariableStore } from "./variable-store.js";

export type Sink = (sample: Sample) => void;

/** One sink's hold on the feed. */
export interface Attachment {
  /** The time that a sample of this sink's would have now. */
  time(): number;
  detach(): void;
}

/** The sources whose samples are events. */
export const EVENT_SOURCES = Object.entries(EVENT_TYPES)
  .filter(([, recorded]) => recorded === "event" || recorded === "event_and_control")
  .map(([type]) => EVENTS + type);

const INVENTORY_SETTLE_MS = 100;
const DEVICES_PER_TURN = 128;

interface FeedOptions extends ProviderSources {
  readonly clock: Clock;
  readonly events: EventBus;
  readonly cache: StateCache;
  readonly modeState: ModeState;
  readonly latch: StopLatch;
  readonly variables: VariableStore;
}

/** Turns what happens in a machine into samples. With no sink attached it costs nothing. */
export class Feed {
  /** Set once a tree is loaded. */
  parameters: Pick<ParameterStore, "chosen"> | undefined;
  /**
   * During a start: the devices of derived signals and regulators. These begin only once they are
   * recorded, yet a replay's tree and alarms need their devices from the first sample.
   */
  comingDevices: readonly Device[] = [];
  readonly #options: FeedOptions;
  readonly #sinks = new Set<Sink>();
  /** Each tells one sink that the computer's clock has been set, or has run on through a sleep. */
  readonly #clockWatchers = new Set<() => void>();
  readonly #epoch: number;
  /** How far the computer's clock is ahead of `time`. */
  #drift = 0;
  #isListening = false;
  #providers: Promise<RecordedProvider[]> | undefined;

  constructor(options: FeedOptions) {
    this.#options = options;
    this.#epoch = options.clock.wall() - options.clock.now();
  }

  /**
   * Gives `sink` the present values, and then each change. Its times start from the computer's clock,
   * or from `notBefore`, and never jump.
   */
  async attach(
    given: Sink,
    { notBefore = -Infinity }: { notBefore?: number } = {},
  ): Promise<Attachment> {
    if (!this.#isListening) this.#options.events.listen((event) => this.#handle(event));
    this.#isListening = true;
    const providers = await (this.#providers ??= this.#describeProviders());
    this.#watchClock();
    const shift = Math.max(this.#drift, notBefore - this.#time);
    const time = (): number => this.#time + shift;
    const sink: Sink = shift === 0 ? given : (one) => given({ ...one, time: one.time + shift });
    const tellOfClock = (): void =>
      given({ source: CLOCK, time: time(), type: "double", value: this.#drift - shift });
    sink(this.#structure(DEVICES, { providers }));
    if (shift !== this.#drift) tellOfClock();
    // Until it has every present value, it gets no step of the tree, which a replay could not follow.
    let hasAll = false;
    const own: Sink = (sample) => {
      if (hasAll || sample.source !== TREE) sink(sample);
    };
    this.#sinks.add(own);
    this.#clockWatchers.add(tellOfClock);
    await this.#givePresentValues(sink, () => (hasAll = true));
    const detach = (): void => {
      this.#sinks.delete(own);
      this.#clockWatchers.delete(tellOfClock);
    };
    return { time, detach };
  }

  trace(step: TreeStep): void {
    if (this.#sinks.size === 0) return;
    // The tree is about to see qualities that the next sweep would announce too late.
    if ("now" in step) this.#options.cache.announceAgeing();
    this.#give(this.#structure(TREE, step));
  }

  get #time(): number {
    return this.#epoch + this.#options.clock.now();
  }

  #describeProviders(): Promise<RecordedProvider[]> {
    return describeProviders(this.#options, this.comingDevices);
  }

  #watchClock(): void {
    const step = clockStep(this.#options.clock, this.#epoch + this.#drift);
    if (step === 0) return;
    this.#drift += step;
    for (const tell of this.#clockWatchers) tell();
  }

  /** A small machine's are all given before this returns, and a large one's over several turns. */
  async #givePresentValues(sink: Sink, onGiven: () => void): Promise<void> {
    const { registry, cache, variables } = this.#options;
    sink(this.#control());
    let isFirst = true;
    for (const devices of slicesOf(registry.all(), DEVICES_PER_TURN)) {
      if (!isFirst) await nextTurn();
      isFirst = false;
      for (const { handle } of devices) {
        for (const reading of cache.device(handle)?.readings ?? [])
          sink(this.#signal(handle, reading));
      }
    }
    for (const sample of variables.samples(this.#time)) sink(sample);
    onGiven();
  }

  #handle(event: RuntimeEvent): void {
    const recorded = EVENT_TYPES[event.type];
    if (recorded === "inventory") return this.#noteNewInventory();
    if (recorded === "no" || this.#sinks.size === 0) return;
    this.#watchClock();
    if (event.type === "state_update") return this.#give(this.#signal(event.handle, event.reading));
    if (event.type === "variable_update") return this.#give(variableSample(event, this.#time));
    this.#give(this.#structure(EVENTS + event.type, bodyOf(event)));
    if (recorded === "event_and_control") this.#give(this.#control());
  }

  #noteNewInventory(): void {
    if (!this.#providers) return;
    this.#providers = undefined;
    if (this.#sinks.size === 0) return;
    // One discovery makes many events, and its provider is up only after the last.
    this.#options.clock.setTimer(INVENTORY_SETTLE_MS, () => {
      void (this.#providers ??= this.#describeProviders()).then((providers) =>
        this.#give(this.#structure(DEVICES, { providers })),
      );
    });
  }

  #give(sample: Sample): void {
    for (const sink of this.#sinks) sink(sample);
  }

  #signal(
    handle: string,
    { signalId, type, value, quality, timestamp, metadata }: Reading,
  ): Sample {
    const source = `${handle}/${signalId}`;
    return { source, time: this.#time, type, value, quality, measuredAt: timestamp, metadata };
  }

  #control(): Sample {
    const { modeState, latch } = this.#options;
    const state: ControlState = {
      mode: modeState.current,
      stopped: latch.current !== undefined,
      parameters: this.parameters?.chosen() ?? {},
    };
    return this.#structure(CONTROL, state);
  }

  #structure(source: string, value: object): Sample {
    return { source, time: this.#time, type: "map", value };
  }
}

function bodyOf(event: RuntimeEvent): object {
  const body: Record<string, unknown> = {
    ...event,
    type: undefined,
    id: undefined,
    timestamp: undefined,
  };
  if (event.type === "call") body.args = plainValues(event.args);
  if (event.type === "provider_health_change" && event.error) {
    // The further lines are what the provider last printed, which may be anything.
    body.error = {
      ...event.error,
      message: event.error.message.replace(/\. Its last output:.*/s, ""),
    };
  }
  return body;
}
