import { endsAllValues } from "./gaps.js";
import type { StoredMessage } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { CLOCK, DEVICES, GAP, hasPresentValue, matcher } from "./source-names.js";
import { Timeline } from "./timeline.js";
import type { Sample } from "./types.js";

export interface WindowOptions extends Pick<ReadOptions, "sources" | "from" | "to"> {
  /** Gives the times that the computer's clock showed, which jump when it is set. */
  readonly byWallClock?: boolean;
  /** Adds to the wanted sources those that it takes to understand them. */
  readonly withContext?: boolean;
}

const CONTEXT = [DEVICES, GAP, CLOCK];

/** Picks the wanted samples of a span from a recording's messages, and opens with the values in force. */
export class Window {
  readonly seen = new Set<string>();
  isPast = false;
  readonly #options: WindowOptions;
  readonly #isWanted: (source: string) => boolean;
  /** The latest message of each wanted source, until the span begins. */
  #earlier: Map<string, StoredMessage> | undefined = new Map();
  readonly #timeline = new Timeline();

  constructor(options: WindowOptions) {
    this.#options = options;
    const { sources = [], withContext } = options;
    this.#isWanted = matcher(
      withContext && sources.length > 0 ? [...sources, ...CONTEXT] : sources,
    );
  }

  take(message: StoredMessage): Sample[] {
    const { source, time } = message;
    this.seen.add(source);
    this.#timeline.begin(message);
    const from = this.#timeline.timeOf(this.#options.from) ?? -Infinity;
    const to = this.#timeline.timeOf(this.#options.to) ?? Infinity;
    const opening = time >= from && from <= to ? this.#open(from) : [];
    // A loss began by the clock as it was until then.
    if (source !== GAP) this.#timeline.follow(message);
    this.isPast = time > to;
    if (time < from) this.#remember(message);
    else if (!this.isPast && this.#isWanted(source)) opening.push(this.#timed(message.decode()));
    if (source === GAP) this.#timeline.follow(message);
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

  #timed(sample: Sample): Sample {
    const shift = this.#options.byWallClock ? this.#timeline.clockAheadMs : 0;
    return shift === 0 ? sample : { ...sample, time: sample.time + shift };
  }
}
