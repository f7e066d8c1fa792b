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

interface MappedResource {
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
  /**
   * Why its target was cleared. Its control loop fails with this error, and the next safe state
   * clears it.
   */
  fault: BowlerError | undefined;
  readonly #limb: string;
  readonly #drive: Drive;
  readonly #actuators: MappedResource[];
  readonly #sensors: readonly MappedResource[];
  /** Further actuators that its loop commands, or undefined if it has no loop. */
  readonly #loopActuators: readonly string[] | undefined;
  readonly #periodMs: number;
  /**
   * Present if its loop commands a motor. A motor has no position to clamp, so only measuring can
   * keep the joint within its limits.
   */
  readonly #overtravel: Overtravel | undefined;
  #setpoint: number | undefined;
  #lastLimitedAt = -Infinity;

  constructor(
    limb: string,
    link: LinkDescription,
    resources: readonly ResourceDescription[],
    drive: Drive,
    loop?: Pick<JointLoopSpec, "drives" | "rate_hz">,
  ) {
    this.#loopActuators = loop?.drives.filter((name) => drive.has(name));
    this.#periodMs = loop ? 1000 / loop.rate_hz : 0;
    this.key = `${limb}/${link.name}`;
    this.link = link;
    this.#limb = limb;
    this.#drive = drive;
    const own = resources.filter((resource) => jointKeyOf(resource) === this.key);
    this.#actuators = own.filter(({ command }) => command).flatMap(mapped);
    this.#sensors = own.filter(({ readings }) => readings?.value).flatMap(mapped);
    // A description cannot hold a limit on one side only, so that is derived from the actuators
    // here.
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
    return [
      ...new Set([...this.#actuators.map(({ name }) => name), ...(this.#loopActuators ?? [])]),
    ];
  }

  /** Whether a control loop turns its target into commands for its actuators. */
  get isRegulated(): boolean {
    return this.#loopActuators !== undefined;
  }

  get canOvertravel(): boolean {
    return this.#overtravel !== undefined;
  }

  /** The value that it was commanded to, for as long as an actuator or its loop is holding that. */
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

  /** Its measured value, or else the one that it was last commanded. */
  get value(): number | undefined {
    return this.measured ?? this.#commanded;
  }

  /** The value to assume while it is neither measured nor commanded. */
  get assumedValue(): number {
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
    if (this.#overtravel) this.#checkCanBeKeptInLimits(this.#overtravel);
  }

  /** The fault, if its loop has driven it past its limits. */
  findOvertravel(): BowlerError | undefined {
    const position = this.#setpoint === undefined ? undefined : this.measured;
    if (position === undefined || !this.#overtravel?.isOverrunAt(position)) return undefined;
    const [low, high] = this.limits;
    const message = `${this.key} was driven to ${position.toFixed(1)}, past its limits of ${low} to ${high}`;
    return new BowlerError("JOINT_PAST_LIMIT", message);
  }

  /**
   * Sets the target, and returns the commands to send for it. A control loop sends its own
   * commands, except to the ideal actuator that a simulator adds.
   */
  setTarget(value: number): [string, Values][] {
    const commands = this.commandsFor(value);
    if (!this.isRegulated) return commands;
    if (this.#setpoint === undefined) this.#overtravel?.beginAt(this.measured);
    this.#setpoint = value;
    return commands.filter(([name]) => name === this.key);
  }

  /** One command for each actuator, so that all of them drive to the same joint value. */
  commandsFor(value: number): [string, Values][] {
    // Rounding may put a value at the joint's limit just outside the actuator's range.
    return this.#actuators.map(({ name, mapping, range }) => [
      name,
      { value: clamp(fromJoint(value, mapping), range) },
    ]);
  }

  /**
   * Limits a position from the control loop to what `max_speed` allows since the last one. At most
   * two periods count, so that a pause does not permit a jump.
   */
  limitSpeed(value: number, now: number): number {
    const elapsedMs = Math.min(now - this.#lastLimitedAt, 2 * this.#periodMs);
    this.#lastLimitedAt = now;
    const from = this.#commanded ?? this.measured;
    const { maxSpeed } = this.link;
    if (from === undefined || maxSpeed === undefined) return value;
    const reach = (maxSpeed * elapsedMs) / 1000;
    return clamp(value, [from - reach, from + reach]);
  }

  /** Clears the target and any fault, so that its control loop goes idle. */
  clearTarget(): void {
    this.#setpoint = undefined;
    this.fault = undefined;
  }

  #checkCanBeKeptInLimits(overtravel: Overtravel): void {
    if (this.fault) throw this.fault;
    const { measured } = this;
    if (measured === undefined && this.#actuators.length === 0) {
      const message = `nothing measures ${this.key}, so its motor cannot be held to its limits; attach a sensor to the joint`;
      throw new BowlerError("JOINT_NOT_MEASURED", message);
    }
    if (measured !== undefined && overtravel.isLockedOutAt(measured)) {
      const message = `the controller of ${this.key} keeps driving it further past its limits; move it back by hand, or load the robot again`;
      throw new BowlerError("JOINT_PAST_LIMIT", message);
    }
  }

  get #commanded(): number | undefined {
    return firstValue(this.#actuators, (name) => this.#drive.commanded(name));
  }
}

function mapped({ name, joint, command }: ResourceDescription): MappedResource[] {
  return joint ? [{ name, mapping: joint, range: rangeOf(command?.value) }] : [];
}

function firstValue(
  resources: readonly MappedResource[],
  valuesOf: (name: string) => Values | undefined,
): number | undefined {
  for (const { name, mapping } of resources) {
    const value = valuesOf(name)?.value;
    if (typeof value === "number") return toJoint(value, mapping);
  }
  return undefined;
}
