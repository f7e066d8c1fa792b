import type { Command, ResourceDescription, WheelsDescription } from "@bowler-sdk/plugins";
import { METRES, STANDARD_GRAVITY } from "./units.js";

/** In g: how hard full power starts a standing robot, and how hard the gears slow one that coasts. */
const [START, COAST] = [0.4, 0.1];

/** A geared motor as its wheel feels it, in SI units. */
export interface Gearing {
  readonly stallTorque: number;
  /** The torque that each radian a second costs while the motor is connected. */
  readonly damping: number;
  readonly friction: number;
  /** The inertia of its rotor, which through the gears equals that of its half of the robot. */
  readonly armature: number;
}

/** A robot file gives only the top speed, so the strength is chosen to suit the robot's `mass`. */
export function gearingOf({ radius, maxSpeed }: WheelsDescription, mass: number): Gearing {
  const armature = (mass / 2) * (radius * METRES) ** 2;
  const torqueOfOneG = (2 * armature * STANDARD_GRAVITY) / (radius * METRES);
  const stallTorque = START * torqueOfOneG;
  const damping = stallTorque / (maxSpeed / radius);
  return { stallTorque, damping, friction: COAST * torqueOfOneG, armature };
}

/** A motor whose speed with no load is in proportion to its power. */
export class WheelMotor {
  readonly #gearing: Gearing;
  readonly #coasts: boolean;
  /** From -1 to 1. */
  #power = 0;
  #isReleased = false;

  constructor(resource: ResourceDescription | undefined, gearing: Gearing) {
    this.#gearing = gearing;
    this.#coasts = resource?.settings.stop === "coast";
  }

  command(command: Command): void {
    this.#isReleased = command === "release";
    this.#power = typeof command === "string" ? 0 : Number(command.value) / 100;
  }

  /** It makes up for the gears' friction, so that full power gives the top speed. */
  get torque(): number {
    const { stallTorque, friction } = this.#gearing;
    return this.#power * stallTorque + Math.sign(this.#power) * friction;
  }

  get damping(): number {
    const isOpen = this.#isReleased || (this.#coasts && this.#power === 0);
    return isOpen ? 0 : this.#gearing.damping;
  }
}
