import type { LinkDescription, ResourceDescription, Values } from "@bowler-sdk/plugins";
import { BowlerError } from "../../../base/errors.js";
import type { JointLoopSpec } from "../../../robot/file/script-schemas.js";
import {
  clamp,
  fromJoint,
  jointKeyOf,
  rangeOf,
  toJoint,
  UNBOUNDED,
} from "../../../robot/joint-mapping.js";
import { mapRange, overlap, type JointMapping, type Range } from "../../../robot/joint-mapping.js";
import type { Drive } from "../drive.js";
import { Overtravel } from "./overtravel.js";

interface Mapped {
  readonly name: string;
  readonly mapping: JointMapping;
  readonly range: Range;
}

/** One joint, and the resources that drive and measure it. */
export class Joint {
  /** `LIMB/LINK` */
  readonly key: string;
  readonly link: LinkDescription;
  readonly limits: Range;
  /** Why its target was taken away, for its loop to fail with. The next safe state clears it. */
  fault: BowlerError | undefined;
  readonly #limb: string;
  readonly #drive: Drive;
  readonly #actuators: Mapped[];
  readonly #sensors: readonly Mapped[];
  /** Further actuators that its loop commands, or undefined if it has no loop. */
  readonly #regulated: readonly string[] | undefined;
  readonly #periodMs: number;
  /** Present if its loop commands a motor, which only a measurement can hold to the limits. */
  readonly #overtravel: Overtravel | undefined;
  #setpoint: number | undefined;
  #pacedAt = -Infinity;

  constructor(
    limb: string,
    link: LinkDescription,
    resources: readonly ResourceDescription[],
    drive: Drive,
    loop?: Pick<JointLoopSpec, "drives" | "rate_hz">,
  ) {
    this.#regulated = loop?.drives.filter((name) => drive.has(name));
    this.#periodMs = loop ? 1000 / loop.rate_hz : 0;
    this.key = `${limb}/${link.name}`;
    this.link = link;
    this.#limb = limb;
    this.#drive = drive;
    const own = resources.filter((resource) => jointKeyOf(resource) === this.key);
    this.#actuators = own.filter(({ command }) => command).flatMap(mapped);
    this.#sensors = own.filter(({ readings }) => readings?.value).flatMap(mapped);
    // The description has no way to give a limit on one side only.
    const reach = this.#actuators.map(({ mapping, range }) =>
      mapRange(range, (end) => toJoint(end, mapping)),
    );
    this.limits = link.limits ?? reach.reduce(overlap, UNBOUNDED);
    if (drive.has(this.key)) {
      this.#actuators.push({
        name: this.key,
        mapping: { offset: 0, scale: 1 },
        range: this.limits,
      });
    }
    const hasMotor = this.actuators.length > this.#actuators.length;
    if (hasMotor && this.limits.some(Number.isFinite))
      this.#overtravel = new Overtravel(this.limits);
  }

  get actuators(): string[] {
    return [...new Set([...this.#actuators.map(({ name }) => name), ...(this.#regulated ?? [])])];
  }

  /** Whether a loop stands between its target and its actuators. */
  get isRegulated(): boolean {
    return this.#regulated !== undefined;
  }

  get needsWatching(): boolean {
    return this.#overtravel !== undefined;
  }

  /** Where it was told to be, while an actuator or its loop is following that. */
  get target(): number | undefined {
    return this.isRegulated ? this.#setpoint : this.#commanded;
  }

  /** Where a sensor or the simulator says that it is. */
  get measured(): number | undefined {
    const sensed = firstValue(this.#sensors, (name) => this.#drive.read(name).values);
    return sensed ?? this.#drive.joint?.(this.#limb, this.link.name);
  }

  /** The zero that its sensors count from, if a restart would change that. */
  get origin(): string | undefined {
    return this.#sensors.map(({ name }) => this.#drive.read(name).origin).find(Boolean);
  }

  /** The best that is known of where it is. */
  get value(): number | undefined {
    return this.measured ?? this.#commanded;
  }

  /** What to assume while nothing is known. */
  get rest(): number {
    return clamp(0, this.limits);
  }

  /** Throws unless it can be told to go to `value`. */
  check(value: number): void {
    if (this.actuators.length === 0) {
      throw new BowlerError("JOINT_NOT_DRIVEN", `no actuator drives the joint ${this.key}`);
    }
    const [low, high] = this.limits;
    if (!(Number.isFinite(value) && value >= low && value <= high)) {
      const message = `${this.key} can move from ${low} to ${high}, and not to ${value}`;
      throw new BowlerError("COMMAND_REFUSED", message);
    }
    if (this.#overtravel) this.#checkWatch(this.#overtravel);
  }

  /** The fault, if its loop has driven it past its limits. */
  findOvertravel(): BowlerError | undefined {
    const position = this.#setpoint === undefined ? undefined : this.measured;
    if (position === undefined || !this.#overtravel?.isOverrunAt(position)) return undefined;
    const [low, high] = this.limits;
    const message = `${this.key} was driven to ${position.toFixed(1)}, past its limits of ${low} to ${high}`;
    return new BowlerError("JOINT_PAST_LIMIT", message);
  }

  /** Takes a target, and gives the commands for it. A loop gives its own, but cannot see a simulator's stand-in. */
  aimAt(value: number): [string, Values][] {
    const commands = this.commandsFor(value);
    if (!this.isRegulated) return commands;
    if (this.#setpoint === undefined) this.#overtravel?.beginAt(this.measured);
    this.#setpoint = value;
    return commands.filter(([name]) => name === this.key);
  }

  /** One command for each actuator, so that none fights another. */
  commandsFor(value: number): [string, Values][] {
    // Rounding may carry a value at a limit a hair past the actuator's own.
    return this.#actuators.map(({ name, mapping, range }) => [
      name,
      { value: clamp(fromJoint(value, mapping), range) },
    ]);
  }

  /** As much of a position from its loop as `max_speed` allows. A pause earns no more than two ticks' worth. */
  paced(value: number, now: number): number {
    const elapsedMs = Math.min(now - this.#pacedAt, 2 * this.#periodMs);
    this.#pacedAt = now;
    const from = this.#commanded ?? this.measured;
    const { maxSpeed } = this.link;
    if (from === undefined || maxSpeed === undefined) return value;
    const reach = (maxSpeed * elapsedMs) / 1000;
    return clamp(value, [from - reach, from + reach]);
  }

  /** Leaves its loop with nothing to do. */
  dropTarget(): void {
    this.#setpoint = undefined;
    this.fault = undefined;
  }

  #checkWatch(overtravel: Overtravel): void {
    if (this.fault) throw this.fault;
    const { measured } = this;
    if (measured === undefined && this.#actuators.length === 0) {
      const message = `nothing measures ${this.key}, so its motor cannot be held to its limits; attach a sensor to the joint`;
      throw new BowlerError("JOINT_NOT_MEASURED", message);
    }
    if (measured !== undefined && overtravel.isBarredAt(measured)) {
      const message = `the controller of ${this.key} keeps driving it further past its limits; move it back by hand, or load the robot again`;
      throw new BowlerError("JOINT_PAST_LIMIT", message);
    }
  }

  get #commanded(): number | undefined {
    return firstValue(this.#actuators, (name) => this.#drive.commanded(name));
  }
}

function mapped({ name, joint, command }: ResourceDescription): Mapped[] {
  return joint ? [{ name, mapping: joint, range: rangeOf(command?.value) }] : [];
}

function firstValue(
  resources: readonly Mapped[],
  valuesOf: (name: string) => Values | undefined,
): number | undefined {
  for (const { name, mapping } of resources) {
    const value = valuesOf(name)?.value;
    if (typeof value === "number") return toJoint(value, mapping);
  }
  return undefined;
}
