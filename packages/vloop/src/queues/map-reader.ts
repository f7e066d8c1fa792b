import { hasCode } from "../errors.js";
import { LENGTH_BYTES } from "../layout.js";
import { lengthAt, type Ring } from "./ring.js";

/** 2^64 modulo twice the capacity: what the target adds to the occupancy once it has wrapped. */
const OCCUPANCY_ERROR = 65_536;
/** A map grows as its values are set, so the next may be larger than any so far. */
const GROWTH = 131_072;

/**
 * Consumes the map queue. A real target overruns it if its write index wraps while the read index
 * is a little above the capacity. So the stored index waits below that zone, and a private cursor
 * goes ahead, until the zone can be crossed in one step.
 */
export class MapReader {
  readonly #ring: Ring;
  #stored: number;
  #cursor: number;
  #largestRecord = 0;

  constructor(ring: Ring) {
    this.#ring = ring;
    this.#stored = this.#cursor = ring.indices().read;
  }

  /** The read index as this reader left it. */
  get stored(): number {
    return this.#stored;
  }

  /** Whether the target could write one more map. If not, its silence means nothing. */
  get hasRoom(): boolean {
    const used = this.#ring.usedAsTargetSees(this.#ring.indices());
    return used + this.#largestRecord <= this.#ring.capacity;
  }

  /** Consumes every map that has come since the last call, and returns the newest. */
  drain(): Buffer | undefined {
    const { write } = this.#ring.indices();
    let maps: Buffer[];
    try {
      maps = this.#ring.recordsBetween(this.#cursor, write);
    } catch (error) {
      if (!hasCode(error, "QUEUE_CORRUPT")) throw error;
      // An earlier reader let it overrun. What comes from here on is whole.
      this.#cursor = write;
      this.#store(this.#isSafe(write) ? write : this.#ring.capacity - 1);
      return undefined;
    }
    for (const { length } of maps) {
      this.#largestRecord = Math.max(this.#largestRecord, LENGTH_BYTES + length);
    }
    let safe = this.#stored;
    for (const { length } of maps) {
      this.#cursor = this.#ring.advance(this.#cursor, LENGTH_BYTES + length);
      if (this.#isSafe(this.#cursor)) safe = this.#cursor;
    }
    if (safe !== this.#stored) this.#store(safe);
    return maps.at(-1);
  }

  /** The last map ever written, consumed or not: its bytes stay until others replace them. */
  leftover(): Buffer | undefined {
    const { capacity } = this.#ring;
    const start = this.#ring.advance(this.#ring.indices().write, -capacity);
    const bytes = this.#ring.bytesAt(start, capacity);
    // JSON holds no zero byte, and a length field ends in one.
    const body = bytes.lastIndexOf(0) + 1;
    const isRecord =
      body >= LENGTH_BYTES && lengthAt(bytes, body - LENGTH_BYTES) === capacity - body;
    return isRecord && body < capacity ? bytes.subarray(body) : undefined;
  }

  #isSafe(index: number): boolean {
    const { capacity } = this.#ring;
    return index < capacity || index > capacity + OCCUPANCY_ERROR + this.#largestRecord + GROWTH;
  }

  #store(index: number): void {
    this.#ring.storeRead(index);
    this.#stored = index;
  }
}
