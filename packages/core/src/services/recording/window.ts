import { endsAllValues } from "./gaps.js";
import type { StoredMessage } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { CLOCK, GAP, hasPresentValue, matcher } from "./source-names.js";
import type { Sample } from "./types.js";

export interface WindowOptions extends Pick<ReadOptions, "sources" | "from" | "to"> {
  /** Gives the times that the computer's clock showed, which jump when it is set. */
  readonly byWallClock?: boolean;
}

/** Picks the wanted samples of a span from a recording's messages, and opens with the values in force. */
export class Window {
  readonly seen = new Set<string>();
  isPast = false;
  readonly #options: WindowOptions;
  readonly #isWanted: (source: string) => boolean;
  /** The latest message of each wanted source, until the span begins. */
  #earlier: Map<string, StoredMessage> | undefined = new Map();
  #start: number | undefined;
  #clockAheadMs = 0;

  constructor(options: WindowOptions) {
    this.#options = options;
    this.#isWanted = matcher(options.sources);
  }

  take(message: StoredMessage): Sample[] {
    const { source, time } = message;
    this.seen.add(source);
    this.#start ??= time;
    const from = this.#timeOf(this.#options.from) ?? -Infinity;
    const to = this.#timeOf(this.#options.to) ?? Infinity;
    const opening = time >= from && from <= to ? this.#open(from) : [];
    if (source === CLOCK) this.#clockAheadMs = Number(message.decode().value);
    this.isPast = time > to;
    if (time < from) this.#remember(message);
    else if (!this.isPast && this.#isWanted(source)) opening.push(this.#timed(message.decode()));
    return opening;
  }

  #remember(message: StoredMessage): void {
    if (message.source === GAP && endsAllValues(message.decode())) this.#earlier?.clear();
    else if (this.#isWanted(message.source)) this.#earlier?.set(message.source, message);
  }

  #open(time: number): Sample[] {
    if (!this.#earlier) return [];
    const samples = [...this.#earlier.values()].map((message) => message.decode());
    this.#earlier = undefined;
    return samples.filter(hasPresentValue).map((sample) => this.#timed({ ...sample, time }));
  }

  #timeOf(bound: Date | number | undefined): number | undefined {
    if (bound === undefined) return undefined;
    if (typeof bound === "number") return (this.#start ?? 0) + bound;
    return bound.getTime() - this.#clockAheadMs;
  }

  #timed(sample: Sample): Sample {
    const shift = this.#options.byWallClock ? this.#clockAheadMs : 0;
    return shift === 0 ? sample : { ...sample, time: sample.time + shift };
  }
}
