import { headerCell, wideCell } from "./export-formats.js";
import { endsAllValues } from "./gaps.js";
import type { StoredMessage } from "./mcap/read-part.js";
import type { ReadOptions } from "./reading-types.js";
import { DEVICES, GAP } from "./source-names.js";
import { Timeline } from "./timeline.js";
import { declaredIn, type Column } from "./wide-columns.js";

/** A clock that was set from 1970 to today would otherwise be worth a billion empty rows. */
const MAX_EMPTY_ROWS = 100_000;

interface TableOptions extends Pick<ReadOptions, "from" | "to" | "onWarning"> {
  readonly everyMs: number;
}

interface Cell {
  readonly column: Column;
  /** The latest message, until a row needs its text. */
  value: StoredMessage | string;
  isGone: boolean;
}

/** Turns messages into CSV rows at a fixed step of the computer's clock, each with the values then in force. */
export class WideTable {
  isPast = false;
  readonly #options: TableOptions;
  readonly #cells: ReadonlyMap<string, Cell>;
  readonly #timeline = new Timeline();
  /** Rows are a whole number of steps from it. All three are by the computer's clock. */
  #anchor = 0;
  #nextRow = 0;
  #reached: number | undefined;
  /** Whether nothing is known, after a loss. */
  #isLost = false;
  #hasRows = false;

  constructor(columns: readonly Column[], options: TableOptions) {
    this.#options = options;
    this.#cells = new Map(
      columns.map((column) => [column.source, { column, value: "", isGone: false }]),
    );
  }

  get header(): string {
    const names = [...this.#cells.values()].map(({ column: { source, unit } }) =>
      headerCell(unit ? `${source} [${unit}]` : source),
    );
    return `${["time", ...names].join(",")}\r\n`;
  }

  /** The rows before the message, which counts from then on. */
  *take(message: StoredMessage): Generator<string> {
    const timeline = this.#timeline;
    const { source, time } = message;
    const aheadBefore = timeline.clockAheadMs;
    let reached = this.#reached ?? this.#begin(message);
    const isLoss = source === GAP && losesValues(message);
    if (isLoss) yield* this.#rowsBefore(time + aheadBefore);
    timeline.follow(message);
    const now = time + timeline.clockAheadMs;
    if (timeline.clockAheadMs !== aheadBefore && !isLoss) {
      // A part that is read first may begin by saying how far off its times are.
      if (!this.#hasRows) this.#nextRow = this.#rowFrom((reached = now));
      // The clock was set, or the computer slept, at some moment since the last message.
      yield* this.#rowsBefore(Math.ceil(reached));
      yield* this.#rowsBefore(now, { areEmpty: true });
    }
    if (now < reached - this.#options.everyMs && !isLoss) this.#goBack(now, reached);
    if (this.#nextRow < now) yield* this.#rowsBefore(now);
    if (!isLoss || now > reached) this.#reached = now;
    this.isPast = time > (timeline.timeOf(this.#options.to) ?? Infinity);

    const cell = this.#cells.get(source);
    // A new device has readings a moment before the inventory lists it.
    if (cell) [cell.value, cell.isGone, this.#isLost] = [message, false, false];
    else if (isLoss) this.#loseAll();
    else if (source === DEVICES) this.#noteInventory(message);
  }

  /** The rows up to the last message, or up to `time` if the recording is known to be complete until then. */
  *finish(time = -Infinity): Generator<string> {
    if (this.#reached === undefined) return;
    yield* this.#rowsBefore(
      Math.floor(Math.max(this.#reached, time + this.#timeline.clockAheadMs)) + 1,
    );
  }

  #begin(message: StoredMessage): number {
    const { from, everyMs } = this.#options;
    this.#timeline.begin(message);
    // The first values come a moment after the first message, so the rows begin at the next round time.
    const round = Math.min(everyMs, 1000);
    this.#anchor = Math.ceil(
      this.#timeline.timeOf(from) ?? Math.ceil(message.time / round) * round,
    );
    this.#nextRow = this.#rowFrom(message.time);
    return message.time;
  }

  #rowFrom(time: number): number {
    const { everyMs } = this.#options;
    return this.#anchor + Math.ceil((time - this.#anchor) / everyMs) * everyMs;
  }

  *#rowsBefore(time: number, { areEmpty = this.#isLost } = {}): Generator<string> {
    const { from, to, everyMs, onWarning } = this.#options;
    const first = this.#byClock(from) ?? -Infinity;
    const end = Math.min(time, Math.floor(this.#byClock(to) ?? Infinity) + 1);
    if (this.#nextRow < first) this.#nextRow = this.#rowFrom(first);
    if (this.#nextRow >= end) return;
    if (areEmpty && end - this.#nextRow > MAX_EMPTY_ROWS * everyMs) {
      onWarning?.(
        `nothing is known from ${iso(this.#nextRow)} to ${iso(end)}, so those rows are left out`,
      );
      this.#nextRow = this.#rowFrom(end);
    }
    this.#hasRows = true;
    let cells = "";
    for (const cell of this.#cells.values()) {
      if (typeof cell.value !== "string") cell.value = wideCell(cell.value.decode());
      cells += areEmpty || cell.isGone ? "," : `,${cell.value}`;
    }
    for (; this.#nextRow < end; this.#nextRow += everyMs) yield `${iso(this.#nextRow)}${cells}\r\n`;
  }

  #byClock(bound: Date | number | undefined): number | undefined {
    if (typeof bound !== "number") return bound?.getTime();
    return (this.#timeline.timeOf(bound) ?? 0) + this.#timeline.clockAheadMs;
  }

  #goBack(now: number, reached: number): void {
    this.#options.onWarning?.(
      `the clock was set back from ${iso(reached)} to ${iso(now)}, and so are the rows`,
    );
    this.#nextRow = this.#rowFrom(now);
  }

  #loseAll(): void {
    for (const cell of this.#cells.values()) cell.value = "";
    this.#isLost = true;
  }

  #noteInventory(message: StoredMessage): void {
    const listed = new Set(declaredIn(message.decode()).map(({ name }) => name));
    for (const [source, cell] of this.#cells)
      cell.isGone = cell.column.isDeclared && !listed.has(source);
  }
}

/** A slow disk may have cost any reading, so none counts until it is stated again. */
function losesValues(gap: StoredMessage): boolean {
  const sample = gap.decode();
  const cause = sample.metadata?.cause;
  return endsAllValues(sample) || cause === "slow_disk" || cause === undefined;
}

function iso(time: number): string {
  return new Date(time).toISOString();
}
