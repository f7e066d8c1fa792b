import type { BodyDescription, Command, Pose, WheelDescription } from "@bowler-sdk/plugins";
import { roll } from "@bowler-sdk/plugins/geometry";

interface Wheel extends WheelDescription {
  /** Of its rim, in millimetres a second. */
  speed: number;
  travel: number;
}

/** A body whose wheels, if it has any, turn at once as fast as they are told, and never slip. */
export class RollingBody {
  pose: Pose;
  readonly #description: BodyDescription["wheels"];
  readonly #wheels: Wheel[];

  constructor({ pose, wheels }: BodyDescription) {
    this.pose = pose;
    this.#description = wheels;
    const both = wheels ? [wheels.left, wheels.right] : [];
    this.#wheels = both.map((wheel) => ({ ...wheel, speed: 0, travel: 0 }));
  }

  step(milliseconds: number): void {
    if (!this.#description) return;
    const [left = 0, right = 0] = this.#wheels.map((wheel) => {
      const distance = (wheel.speed * milliseconds) / 1000;
      wheel.travel += distance;
      return distance;
    });
    this.pose = roll(this.pose, this.#description, left, right);
  }

  write(resource: string, command: Command): void {
    const wheel = this.#wheels.find(({ motor }) => motor === resource);
    if (!wheel || !this.#description) return;
    const power = typeof command === "string" ? 0 : Number(command.value);
    wheel.speed = (power / 100) * this.#description.maxSpeed;
  }

  /** The count of a resource, if it is a wheel's encoder. */
  ticks(resource: string): number | undefined {
    const wheel = this.#wheels.find(({ encoder }) => encoder === resource);
    if (!wheel || !this.#description) return undefined;
    const turns = wheel.travel / (2 * Math.PI * this.#description.radius);
    // Adding 0 turns -0 into 0.
    return Math.round(turns * (wheel.ticksPerTurn ?? 0)) + 0;
  }
}
