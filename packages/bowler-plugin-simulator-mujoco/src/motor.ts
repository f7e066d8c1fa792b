import type { Command, ResourceDescription, RobotPart } from "@bowler-sdk/plugins";
import type { Load } from "./masses.js";
import { METRES, RADIANS, STANDARD_GRAVITY, unitOf } from "./units.js";

/** How far a motor of unlimited strength gives under the heaviest load, in degrees or millimetres. */
const STIFF_GIVE = 0.005;
/** Seconds. A motor that answered faster than a few time steps would be unstable. */
const QUICKEST_RESPONSE = 0.01;
/** A small gripper's: its force in N or torque in N·m, and the mm or degrees off target that give it. */
const JAWS = { prismatic: { effort: 20, error: 1 }, revolute: { effort: 1, error: 3 } };

interface Strength {
  /** Torque or force per radian or metre of error. */
  readonly stiffness: number;
  readonly maxEffort: number;
  readonly damping: number;
}

export function unlimitedStrength(part: RobotPart, load: Load): Strength {
  const lever = part.motion === "prismatic" ? 1 : load.reach * METRES;
  const stiffness = (load.mass * STANDARD_GRAVITY * lever) / (STIFF_GIVE * unitOf(part));
  return { stiffness, maxEffort: Infinity, damping: stiffness * QUICKEST_RESPONSE };
}

/** A jaw of unlimited strength would close right through what it grips. */
export function jawStrength(part: RobotPart): Strength {
  const { effort, error } = part.motion === "prismatic" ? JAWS.prismatic : JAWS.revolute;
  const maxEffort = part.link?.maxEffort ?? effort;
  const stiffness = maxEffort / (error * unitOf(part));
  return { stiffness, maxEffort, damping: stiffness * QUICKEST_RESPONSE };
}

/**
 * A position-controlled actuator, with its gearing applied. Everything but commands is in SI units.
 */
export class Motor {
  readonly strength: Strength;
  readonly #resource: ResourceDescription;
  readonly #unit: number;
  #target = 0;
  #setpoint = 0;
  #speed = Infinity;
  #isPowered = true;

  /** `unrated` is its strength if its settings give none. */
  constructor(resource: ResourceDescription, part: RobotPart, unrated: Strength) {
    this.#resource = resource;
    this.#unit = unitOf(part);
    this.strength = this.#rated() ?? unrated;
  }

  /** The inertia of its rotor, chosen so that it settles without overshoot when unloaded. */
  get armature(): number {
    const { damping, stiffness } = this.strength;
    return (damping * Math.min(damping / stiffness, QUICKEST_RESPONSE)) / 4;
  }

  get isPowered(): boolean {
    return this.#isPowered;
  }

  holdAt(position: number): void {
    this.#target = this.#setpoint = position;
    this.#isPowered = true;
  }

  command(command: Command, position: number): void {
    if (command === "release") this.#isPowered = false;
    else if (command === "hold") this.#target = this.#setpoint;
    else {
      if (!this.#isPowered) this.holdAt(position);
      const { joint: { offset, scale } = { offset: 0, scale: 1 }, settings } = this.#resource;
      this.#target = (Number(command.value) - offset) * scale * this.#unit;
      // A stepper counts its way there; anything else is given the target at once.
      const speed = command.speed ?? settings.speed;
      this.#speed = typeof speed === "number" ? Math.abs(speed * scale) * this.#unit : Infinity;
      if (this.#speed === Infinity) this.#setpoint = this.#target;
    }
  }

  /** The torque or force for the next `seconds`. */
  effort(position: number, seconds: number): number {
    if (!this.#isPowered) return 0;
    this.#setpoint += within(this.#target - this.#setpoint, this.#speed * seconds);
    return within(this.strength.stiffness * (this.#setpoint - position), this.strength.maxEffort);
  }

  /** From a servo's data sheet, through whatever gearing its `scale` implies. */
  #rated(): Strength | undefined {
    const { settings, joint } = this.#resource;
    if (typeof settings.stall_torque !== "number") return undefined;
    const perDegree = Math.abs(joint?.scale ?? 1) * this.#unit;
    const maxEffort = (settings.stall_torque * RADIANS) / perDegree;
    const stiffness = maxEffort / (Number(settings.stall_error ?? 5) * perDegree);
    const damping = maxEffort / (Number(settings.free_speed ?? 400) * perDegree);
    return { stiffness, maxEffort, damping: Math.max(damping, stiffness * QUICKEST_RESPONSE) };
  }
}

function within(value: number, bound: number): number {
  return Math.min(Math.max(value, -bound), bound);
}
