import { pause, systemClock, type Clock } from "../../base/clock.js";
import { deferred } from "../../base/deferred.js";
import { BowlerError } from "../../base/errors.js";
import { VirtualClock } from "../../base/virtual-clock.js";
import { CONTROL } from "../../services/recording/source-names.js";
import { samplesOf } from "../../services/recording/stored-recordings.js";
import type { Sample } from "../../services/recording/types.js";
import type { Runtime } from "../runtime.js";
import { SampleMirror } from "./mirror.js";
import { RecordedState } from "./recorded-state.js";
import type { Replay, ReplayOptions } from "./types.js";

const TIMES = ["real", "virtual"];

/** Feeds a recording to a mirror, each sample at its time. */
export class Player implements Replay {
  readonly #mirror: SampleMirror;
  readonly #samples: AsyncGenerator<Sample>;
  readonly #clock: Clock;
  /** The recording's time, less the clock's. */
  readonly #offset: number;
  readonly #start: number;
  readonly #stopping = new AbortController();
  readonly #ended = deferred();
  #next: Sample | undefined;

  static async start(file: string, options: ReplayOptions): Promise<Player> {
    const { time = "real" } = options;
    if (!TIMES.includes(time)) {
      throw new BowlerError(
        "INVALID_ARGUMENT",
        `time must be real or virtual, but is ${JSON.stringify(time)}`,
      );
    }
    const samples = samplesOf(file);
    const state = new RecordedState();
    let next = await nextOf(samples);
    const start = next?.time ?? 0;
    // The opening values are all there before the first read, as they were.
    for (
      const seen = new Set<string>();
      next && !seen.has(next.source);
      next = await nextOf(samples)
    ) {
      if (seen.size > 1 && !next.quality && next.source !== CONTROL) break;
      seen.add(next.source);
      state.apply(next);
    }
    const clock = time === "virtual" ? new VirtualClock({ epochMs: start }) : systemClock;
    const mirror = await SampleMirror.start(state, options, clock).catch(async (error: unknown) => {
      await samples.return(undefined);
      throw error;
    });
    return new Player(mirror, samples, next, start, clock);
  }

  private constructor(
    mirror: SampleMirror,
    samples: AsyncGenerator<Sample>,
    next: Sample | undefined,
    start: number,
    clock: Clock,
  ) {
    this.#mirror = mirror;
    this.#samples = samples;
    this.#next = next;
    this.#start = start;
    this.#clock = clock;
    this.#offset = start - clock.now();
    mirror.runtime.attach({
      halt: () => {
        this.#stopping.abort();
        this.#ended.resolve();
      },
      close: () => samples.return(undefined).then(() => undefined),
    });
    if (!(clock instanceof VirtualClock)) this.#playUntil(Infinity).catch(this.#ended.reject);
  }

  get runtime(): Runtime {
    return this.#mirror.runtime;
  }

  get positionMs(): number {
    return this.#clock.now() + this.#offset - this.#start;
  }

  get ended(): Promise<void> {
    return this.#ended.promise;
  }

  async advance(ms = Infinity): Promise<void> {
    const time = this.#start + this.positionMs + ms;
    if (this.#clock instanceof VirtualClock) await this.#playUntil(time);
    await (ms === Infinity ? this.ended : this.#reach(time));
  }

  async #playUntil(time: number): Promise<void> {
    for (; this.#next && this.#next.time <= time; this.#next = await nextOf(this.#samples)) {
      const sample = this.#next;
      await this.#reach(sample.time);
      if (this.#stopping.signal.aborted) return;
      await this.#mirror.apply(sample);
    }
    if (this.#next) return;
    this.#mirror.noteEnd();
    this.#ended.resolve();
  }

  async #reach(time: number): Promise<void> {
    const target = time - this.#offset;
    if (this.#clock instanceof VirtualClock) {
      await this.#mirror.repeated;
      await this.#clock.advanceTo(target);
    } else if (target > this.#clock.now()) {
      await pause(this.#clock, target - this.#clock.now(), this.#stopping.signal);
    }
  }
}

async function nextOf(samples: AsyncGenerator<Sample>): Promise<Sample | undefined> {
  return (await samples.next()).value as Sample | undefined;
}
