import type { Clock } from "../../base/clock.js";
import type { RuntimeEvent } from "../../model/events.js";
import type { Registry } from "../../runtime/registry/registry.js";
import { clockStep } from "../recording/clock-steps.js";
import type { GapCause } from "../recording/gaps.js";
import type { Sample, SourceType } from "../recording/types.js";
import { addToBatch, countOf, isFull, type Batch } from "../recording/writer-messages.js";
import type { ToHistory } from "./messages.js";

const NUMERIC: ReadonlySet<SourceType> = new Set(["double", "int64", "uint64", "bool"]);
/** About 100 MB. A week on a virtual clock may be handed over faster than any disk takes it. */
const MAX_WAITING_SAMPLES = 1_500_000;

interface FeedOptions {
  readonly clock: Clock;
  readonly registry: Pick<Registry, "find">;
  /** If nothing notes the time for longer than this, the process did not run, and nothing was read. */
  readonly maxSilenceMs: number;
  readonly post: (message: ToHistory) => void;
  readonly maxWaitingSamples?: number;
}

/** Turns a machine's numeric readings into messages for the history, by the computer's clock. */
export class HistoryFeed {
  dropped = 0;
  readonly #options: FeedOptions;
  /** The kept signals of each device, by their ids. */
  readonly #devices = new Map<string, Map<string, Pick<Sample, "source" | "type">>>();
  #batch: Batch = [];
  #units: [source: string, unit: string][] = [];
  #waiting = 0;
  /** Set while the disk is too far behind: what has been dropped, and each source's latest of that. */
  #loss: { missed: number; readonly latest: Map<string, Sample> } | undefined;
  /** What makes the monotonic time the computer's. */
  #offset: number;
  #time: number;

  constructor(options: FeedOptions) {
    this.#options = options;
    this.#offset = options.clock.wall() - options.clock.now();
    this.#time = Math.floor(options.clock.now() + this.#offset);
    this.#skip("not_running");
  }

  get isDropping(): boolean {
    return this.#loss !== undefined;
  }

  take(event: RuntimeEvent): void {
    if (event.type === "device_removed") this.#endDevice(event.handle);
    if (event.type !== "state_update") return;
    const { signalId, type, value, quality } = event.reading;
    const isNumber = NUMERIC.has(type);
    const known = this.#devices.get(event.handle)?.get(signalId);
    const signal = known ?? this.#addSignal(event.handle, signalId, type);
    if (!signal) return;
    const { source } = signal;
    const time = this.now();
    this.#add(
      isNumber
        ? { source, time, type, value, quality }
        : { ...signal, time, value: undefined, quality },
    );
  }

  /** Whole milliseconds since the Unix epoch. They jump only with the computer's clock. */
  now(): number {
    const { clock, maxSilenceMs } = this.#options;
    const step = clockStep(clock, this.#offset);
    const isSet = step !== 0;
    this.#offset += step;
    const time = Math.floor(clock.now() + this.#offset);
    const isBreak = isSet || time - this.#time > maxSilenceMs;
    if (isBreak) this.send();
    this.#time = time;
    if (isBreak && !this.#loss) this.#skip(isSet ? "clock_set" : "not_running");
    return time;
  }

  /** Hands over what waits, and says how far the time has got. */
  send(): void {
    if (this.#loss) return;
    const [batch, units] = [this.#batch, this.#units];
    [this.#batch, this.#units] = [[], []];
    this.#options.post({ type: "batch", batch, units, time: this.#time });
    this.#waiting += countOf(batch);
    if (this.#waiting >= this.#maxWaiting) this.#loss = { missed: 0, latest: new Map() };
  }

  noteTaken(count: number): void {
    this.#waiting -= count;
    if (this.#waiting <= this.#maxWaiting / 2) this.endLoss();
  }

  /** Goes on after samples were dropped, if they were. */
  endLoss(): void {
    if (!this.#loss) return;
    this.now();
    this.#skip("slow_disk");
    this.#loss = undefined;
  }

  get #maxWaiting(): number {
    return this.#options.maxWaitingSamples ?? MAX_WAITING_SAMPLES;
  }

  #add(sample: Sample): void {
    if (this.#loss) {
      this.dropped++;
      this.#loss.missed++;
      this.#loss.latest.set(sample.source, sample);
      return;
    }
    addToBatch(this.#batch, sample);
    if (isFull(this.#batch)) this.send();
  }

  #skip(cause: GapCause): void {
    const latest: Batch = [];
    for (const sample of this.#loss?.latest.values() ?? []) addToBatch(latest, sample);
    const skip = { cause, until: this.#time, missed: this.#loss?.missed ?? 0 };
    this.#options.post({ type: "skip", skip, latest });
  }

  #addSignal(
    handle: string,
    id: string,
    given: SourceType,
  ): Pick<Sample, "source" | "type"> | undefined {
    if (given !== "unknown" && !NUMERIC.has(given)) return undefined;
    const declared = this.#options.registry.find(handle)?.signals.find((one) => one.id === id);
    const type = given === "unknown" ? declared?.type : given;
    if (!type || !NUMERIC.has(type)) return undefined;
    const signal = { source: `${handle}/${id}`, type };
    const signals = this.#devices.get(handle) ?? new Map<string, typeof signal>();
    this.#devices.set(handle, signals.set(id, signal));
    this.#units.push([signal.source, declared?.unit ?? ""]);
    return signal;
  }

  #endDevice(handle: string): void {
    for (const signal of this.#devices.get(handle)?.values() ?? [])
      this.#add({ ...signal, time: this.now(), value: undefined, quality: "UNAVAILABLE" });
    this.#devices.delete(handle);
  }
}
