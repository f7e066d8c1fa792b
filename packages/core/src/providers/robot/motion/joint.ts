import type { DriverValues, Field, LinkDescription, Values } from "@bowler-sdk/plugins";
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
import type { Drive, ResourceReadings } from "../drive.js";
import type { PlannedResource } from "../plan/plan.js";
import { Arrival } from "./arrival.js";
import { Overtravel } from "./overtravel.js";

interface MappedResource {
  readonly name: string;
  readonly mapping: JointMapping;
  /** What an actuator may be sent while the joint is within its limits. */
  readonly range: Range;
  /** All that an actuator can take. */
  readonly ownRange: Range;
  readonly model: Pick<PlannedResource["model"], "speed" | "freeSpeed" | "acceleration">;
}

/** One joint, and the resources that drive and measure it. */
export class Joint {
  /** `LIMB/LINK` */
  readonly key: string;
  readonly limb: string;
  readonly link: LinkDescription;
  readonly limits: Range;
  /**
   * Why its target was cleared. Its control loop fails with this error, and the next safe state
   * clears it.
   */
  fault: BowlerError | undefined;
  /** The joint that it mimics. */
  leader: Joint | undefined;
  /** The joints that mimic it. */
  readonly followers: Joint[] = [];
  /** Whether a driver moves it and a sensor measures it, so that its position is never guessed. */
  readonly mustBeMeasured: boolean;
  readonly arrival: Arrival = new Arrival(this);
  /** Rises whenever its course is changed, so that a plan made before can be known as outdated. */
  revision = 0;
  readonly #drive: Drive;
  readonly #actuators: MappedResource[];
  readonly #sensors: readonly MappedResource[];
  /** The actuators on a board that count their steps, and may report the count. */
  readonly #counting: readonly MappedResource[];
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
    resources: readonly PlannedResource[],
    drive: Drive,
    loop?: Pick<JointLoopSpec, "drives" | "rate_hz">,
  ) {
    this.#loopActuators = loop?.drives.filter((name) => drive.has(name));
    this.#periodMs = loop ? 1000 / loop.rate_hz : 0;
    this.key = `${limb}/${link.name}`;
    this.link = link;
    this.limb = limb;
    this.#drive = drive;
    const own = resources.filter(({ description }) => jointKeyOf(description) === this.key);
    this.#actuators = own.filter(({ model }) => model.command).flatMap(mapped);
    this.#sensors = own.filter(({ model }) => model.readings?.value).flatMap(mapped);
    this.#counting = own
      .filter(({ model }) => !drive.simulated && model.countsFrom !== undefined)
      .flatMap(mapped);
    this.mustBeMeasured = this.#sensors.length > 0 && own.some(({ hasDriver }) => hasDriver);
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
        ownRange: UNBOUNDED,
        model: {},
      });
    }
    if (this.motors.length > 0 && this.limits.some(Number.isFinite))
      this.#overtravel = new Overtravel(this.limits);
  }

  get actuators(): string[] {
    return [
      ...new Set([...this.#actuators.map(({ name }) => name), ...(this.#loopActuators ?? [])]),
    ];
  }

  /** The actuators that take a position. */
  get positioners(): readonly MappedResource[] {
    return this.#actuators;
  }

  /** The actuators that its loop commands, and that take no position. */
  get motors(): string[] {
    return this.actuators.slice(this.#actuators.length);
  }

  /** Itself and the joints that it is tied to by mimics, the leader first. They go safe together. */
  get group(): Joint[] {
    return this.leader?.group ?? [this, ...this.followers];
  }

  /** Whether a move may name it. */
  get isDriven(): boolean {
    return !this.link.passive && !this.link.mimic;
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
    if (sensed !== undefined || this.leader) return sensed;
    return this.#drive.joint?.(this.limb, this.link.name);
  }

  /** The age of its value, where a driver may fail to read it for a while. */
  get ageMs(): number {
    if (!this.mustBeMeasured) return this.leader?.ageMs ?? 0;
    return this.#reading?.ageMs ?? 0;
  }

  /** The zero that its sensors count from, if a restart would change that. */
  get origin(): string | undefined {
    if (this.leader && this.#sensors.length === 0) return this.leader.origin;
    const sources = this.#sensors.length > 0 ? this.#sensors : this.#counting;
    return joinOrigins(sources.map(({ name }) => this.#drive.read(name).origin));
  }

  /** Whether an actuator reports that it is still on its way. */
  get isStepping(): boolean {
    return this.#counting.some(({ name }) => this.#drive.read(name).values.moving === true);
  }

  /** Its measured value, or else the one that its leader implies, its steps give, or it was commanded. */
  get value(): number | undefined {
    const { measured, leader } = this;
    if (measured !== undefined || this.mustBeMeasured) return measured;
    if (!leader) return this.#reported ?? this.#commanded;
    const { value } = leader;
    return value === undefined ? undefined : this.following(value);
  }

  /** The value to assume while it is neither measured nor commanded. */
  get assumedValue(): number {
    if (this.leader) return this.following(this.leader.assumedValue);
    return this.#counted ?? clamp(0, this.limits);
  }

  /** Where a move starts from. It may be outside the limits, and is undefined if unknown. */
  get start(): number | undefined {
    const value = this.target ?? this.value ?? this.#counted;
    // A loop may pass its target on to an actuator's `set`, which takes nothing beyond the limits.
    const isBound = this.isRegulated && this.#actuators.length > 0;
    return value !== undefined && isBound ? clamp(value, this.limits) : value;
  }

  /** Its value when its leader has this one. */
  following(leaderValue: number): number {
    const { multiplier = 1, offset = 0 } = this.link.mimic ?? {};
    return multiplier * leaderValue + offset;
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
    if (this.mustBeMeasured && (!this.#reading || this.#reading.isOutdated)) {
      const message = `there is no fresh reading of ${this.key}, so a move of it might jump`;
      throw new BowlerError("JOINT_NOT_MEASURED", message);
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
    // Rounding may put a value at the joint's limit just outside the actuator's range. A value
    // beyond the limits is on the way back from there.
    const isWithinLimits = value === clamp(value, this.limits);
    return this.#actuators.map(({ name, mapping, range, ownRange }) => [
      name,
      { value: clamp(fromJoint(value, mapping), isWithinLimits ? range : ownRange) },
    ]);
  }

  /**
   * Limits a position from the control loop to what `max_speed` allows since the last one. At most
   * two periods count, so that a pause does not permit a jump.
   */
  limitSpeed(value: number, now: number): number {
    const elapsedMs = Math.min(now - this.#lastLimitedAt, 2 * this.#periodMs);
    this.#lastLimitedAt = now;
    const from = this.#commanded ?? this.measured ?? this.#counted;
    const { maxSpeed } = this.link;
    if (from === undefined || maxSpeed === undefined) return value;
    const reach = (maxSpeed * elapsedMs) / 1000;
    return clamp(value, [from - reach, from + reach]);
  }

  /** Clears the target and any fault, so that its control loop goes idle. */
  clearTarget(): void {
    this.revision++;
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

  /** The readings that its measured value comes from. */
  get #reading(): ResourceReadings | undefined {
    return this.#sensors
      .map(({ name }) => this.#drive.read(name))
      .find(({ values }) => typeof values.value === "number");
  }

  get #reported(): number | undefined {
    return firstValue(this.#counting, (name) => ({
      value: this.#drive.read(name).values.position,
    }));
  }

  /** Within a few steps of where a stepper stands, even after it was stopped on its way. */
  get #counted(): number | undefined {
    return firstValue(this.#actuators, (name) => ({ value: this.#drive.counted?.(name) }));
  }

  get #commanded(): number | undefined {
    return firstValue(this.#actuators, (name) => this.#drive.commanded(name));
  }
}

/** The actuators of these joints, and of those that they are tied to by mimics. */
export function actuatorsOf(joints: readonly Joint[]): string[] {
  return [...new Set(joints.flatMap(({ group }) => group).flatMap(({ actuators }) => actuators))];
}

/** An origin that changes whenever one of these does. */
export function joinOrigins(origins: readonly (string | undefined)[]): string | undefined {
  return origins.filter(Boolean).join(" ") || undefined;
}

/** Ties each joint that mimics to its leader. */
export function linkMimics(joints: readonly Joint[]): void {
  for (const joint of joints) {
    const { mimic } = joint.link;
    joint.leader = mimic && joints.find(({ key }) => key === `${mimic.limb}/${mimic.link}`);
    joint.leader?.followers.push(joint);
  }
}

function mapped({
  name,
  description: { joint, command },
  model,
}: PlannedResource): MappedResource[] {
  if (!joint) return [];
  const [range, ownRange] = [
    rangeOf(command?.value),
    rangeOf(model.command?.value as Field | undefined),
  ];
  return [{ name, mapping: joint, range, ownRange, model }];
}

function firstValue(
  resources: readonly MappedResource[],
  valuesOf: (name: string) => DriverValues | undefined,
): number | undefined {
  for (const { name, mapping } of resources) {
    const value = valuesOf(name)?.value;
    if (typeof value === "number") return toJoint(value, mapping);
  }
  return undefined;
}
