import type { Summary } from "./records.js";
import { Tallies } from "./tallies.js";

/** How long the summaries of each level are, from level 1. Each divides the next. */
export const LEVELS_MS = [1000, 10_000, 60_000, 600_000, 3_600_000] as const;
/** Shorter summaries than this are left out, unless each cell stands for several samples. */
const ALWAYS_KEPT_MS = 60_000;
const MIN_SAMPLES_PER_CELL = 4;

/** One source, with a tally for each level. */
interface Track {
  channel: number;
  value: number;
  readonly tallies: Tallies;
  /** Until when each tally is made up, or NaN while it has had no sample in that level's window. */
  readonly since: Float64Array;
}

interface Window {
  readonly index: number;
  readonly widthMs: number;
  start: number;
  samples: number;
  changed: Track[];
}

/** Sums samples up as they come, in windows of several lengths that begin at round times. */
export class Summarizer {
  readonly #tracks = new Map<string, Track>();
  readonly #windows: readonly Window[];
  readonly #give: (summary: Summary) => void;
  #nextSecond: number;

  constructor(start: number, give: (summary: Summary) => void) {
    this.#give = give;
    this.#windows = LEVELS_MS.map((widthMs, index) => ({
      index,
      widthMs,
      start,
      samples: 0,
      changed: [],
    }));
    this.#nextSecond = (Math.floor(start / LEVELS_MS[0]) + 1) * LEVELS_MS[0];
  }

  /** A repeat is no new reading, so it counts only if it holds for some time. */
  add(
    source: string,
    {
      channel,
      time,
      value,
      isRepeat,
    }: { channel: number; time: number; value: number; isRepeat: boolean },
  ): void {
    this.advance(time);
    const track = this.#tracks.get(source) ?? this.#addTrack(source);
    for (const window of this.#windows) {
      if (Number.isNaN(track.since[window.index])) {
        track.since[window.index] = window.start;
        window.changed.push(track);
      }
      hold(track, window.index, time);
      if (!isRepeat) track.tallies.add(window.index, value, 0);
      window.samples++;
    }
    track.channel = channel;
    track.value = value;
  }

  /** Gives the summaries of the windows that have ended by `time`. */
  advance(time: number): void {
    for (; this.#nextSecond <= time; this.#nextSecond += LEVELS_MS[0]) {
      for (const window of this.#windows) {
        if (this.#nextSecond % window.widthMs !== 0) break;
        this.#close(window, this.#nextSecond);
      }
    }
  }

  /** Gives those of the windows that are under way too. `time` is after the last sample. */
  finish(time: number): void {
    this.advance(time);
    for (const window of this.#windows) if (window.start < time) this.#close(window, time);
  }

  #close(window: Window, end: number): void {
    const { index, widthMs, start, samples, changed } = window;
    const isWorthIt = samples > 0 && samples >= MIN_SAMPLES_PER_CELL * changed.length;
    if (isWorthIt || widthMs >= ALWAYS_KEPT_MS) {
      const cells = changed.map((track) => {
        hold(track, index, end);
        return { ...track.tallies.get(index), channel: track.channel, last: track.value };
      });
      this.#give({ level: index + 1, start, end, cells });
    }
    for (const track of changed) {
      track.tallies.clear(index);
      track.since[index] = NaN;
    }
    window.start = end;
    window.samples = changed.length = 0;
  }

  #addTrack(source: string): Track {
    const since = new Float64Array(LEVELS_MS.length).fill(NaN);
    const track = { channel: 0, value: NaN, tallies: Tallies.empty(LEVELS_MS.length), since };
    this.#tracks.set(source, track);
    return track;
  }
}

function hold({ tallies, since, value }: Track, index: number, until: number): void {
  const ms = until - (since[index] as number);
  if (ms > 0) tallies.add(index, value, ms);
  since[index] = until;
}
