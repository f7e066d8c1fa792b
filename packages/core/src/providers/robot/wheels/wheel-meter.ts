import type { WheelDescription, WheelsDescription } from "@bowler-sdk/plugins";
import { messageOf } from "../../../base/errors.js";
import type { Drive } from "../drive.js";
import { EncoderCheck } from "./encoder-check.js";

/** The time of a reading is worked out from its age, and so differs a little at each look. */
const SAME_READING_MS = 0.5;
/** After a longer stall of this process, the board's watchdog has probably stopped the motor. */
const LONGEST_GUESS_MS = 500;

export interface WheelMeterOptions {
  readonly drive: Pick<Drive, "status" | "has" | "read" | "commanded">;
  readonly wheels: WheelsDescription;
  readonly wheel: WheelDescription;
  /** Whether the encoder has one pin, and so counts up in both directions. */
  readonly isOneWay: boolean;
}

/** How far a wheel has rolled since the last sample. */
export interface WheelSample {
  readonly distance: number;
  /** Whether the encoder gave the distance. If not, it comes from the motor's power. */
  readonly isCounted: boolean;
  /** Whether it gave one that is not believed, because it does not follow its motor. */
  readonly isDoubted: boolean;
  /** False if the encoder has not been read again. */
  readonly isNew: boolean;
  /** The age of the count. */
  readonly ageMs: number;
}

interface Count {
  readonly ticks: number;
  readonly origin: string | undefined;
  readonly readAt: number;
}

/** Measures one wheel's travel, by its encoder for as long as that can be believed. */
export class WheelMeter {
  /** Undefined if it has none, or if an optional one was refused. */
  readonly encoder: string | undefined;
  /** In millimetres, and 0 without an encoder. */
  readonly tickLength: number;
  readonly #options: WheelMeterOptions;
  readonly #check = new EncoderCheck();
  #sampledAt = 0;
  #count: Count | undefined;
  #fault: string | undefined;
  #direction = 1;

  constructor(options: WheelMeterOptions, now: number) {
    const { drive, wheels, wheel } = options;
    const { encoder, ticksPerTurn = Infinity } = wheel;
    this.#options = options;
    this.encoder = encoder !== undefined && drive.has(encoder) ? encoder : undefined;
    this.tickLength = (2 * Math.PI * wheels.radius) / Math.abs(ticksPerTurn);
    this.reset(now);
  }

  /** Why its encoder is not used just now. */
  get problem(): string | undefined {
    const problem = this.#fault ?? this.#check.doubt;
    return problem && `${this.encoder} is not used: ${problem}`;
  }

  /** What its motor is known to have been told, in percent. */
  get power(): number {
    const { drive, wheel } = this.#options;
    return drive.status.problem ? 0 : Number(drive.commanded(wheel.motor)?.value ?? 0);
  }

  /** What `take` would give. */
  peek(now: number): WheelSample {
    return this.#sample(now, this.#countedTo(this.#read(now).count));
  }

  /** It must be called before each change of the motor's power. */
  take(now: number): WheelSample {
    const { count, fault } = this.#read(now);
    const counted = this.#countedTo(count);
    const sample = this.#sample(now, counted);
    const { power } = this;
    if (counted) {
      const { milliseconds, ticks } = counted;
      const expected = this.#commandedTravel(milliseconds) / this.tickLength;
      this.#check.note({ milliseconds, power, expected, counted: ticks });
    }
    this.#direction = Math.sign(power) || this.#direction;
    [this.#count, this.#fault, this.#sampledAt] = [count, fault, now];
    return sample;
  }

  reset(now: number): void {
    this.#check.reset();
    [this.#count, this.#fault, this.#sampledAt] = [this.#read(now).count, undefined, now];
  }

  #sample(now: number, counted: Counted | undefined): WheelSample {
    if (!counted || this.#check.doubt !== undefined) {
      const distance = this.#commandedTravel(now - this.#sampledAt);
      return {
        distance,
        isCounted: false,
        isDoubted: counted !== undefined,
        isNew: true,
        ageMs: 0,
      };
    }
    const ageMs = now - counted.readAt;
    const distance = counted.ticks * this.tickLength;
    return {
      distance,
      isCounted: true,
      isDoubted: false,
      isNew: counted.milliseconds > SAME_READING_MS,
      ageMs,
    };
  }

  #commandedTravel(milliseconds: number): number {
    const speed = (this.power / 100) * this.#options.wheels.maxSpeed;
    return (speed * Math.min(milliseconds, LONGEST_GUESS_MS)) / 1000;
  }

  #read(now: number): { count?: Count; fault?: string } {
    if (this.encoder === undefined) return {};
    try {
      const { values, ageMs, origin, fault } = this.#options.drive.read(this.encoder);
      if (fault !== undefined) return { fault };
      if (!Number.isFinite(values.value)) return { fault: "it has no reading" };
      return { count: { ticks: Number(values.value), origin, readAt: now - ageMs } };
    } catch (error) {
      // A sample comes before each stop, which a plugin's failure must not prevent.
      return { fault: messageOf(error) };
    }
  }

  /** Undefined unless both counts are from the same zero, and a wheel can have gone that far. */
  #countedTo(count: Count | undefined): Counted | undefined {
    const before = this.#count;
    if (!count || !before || count.origin !== before.origin) return undefined;
    const { wheels, wheel, isOneWay } = this.#options;
    const milliseconds = Math.max(0, count.readAt - before.readAt);
    const change = wrapped(count.ticks - before.ticks);
    // A reply that was held up makes the next one seem early, so there is a second to spare.
    const reach = wheels.maxSpeed * ((2 * milliseconds) / 1000 + 1);
    if ((Math.abs(change) - 1) * this.tickLength > reach) return undefined;
    const ticks = isOneWay
      ? Math.abs(change) * (Math.sign(this.power) || this.#direction)
      : change * Math.sign(wheel.ticksPerTurn ?? 1);
    return { ticks, milliseconds, readAt: count.readAt };
  }
}

/** The ticks forward between two counts. */
interface Counted {
  readonly ticks: number;
  readonly milliseconds: number;
  readonly readAt: number;
}

/** A board's count has 32 bits. */
function wrapped(change: number): number {
  return change - 2 ** 32 * Math.round(change / 2 ** 32);
}
