import { BoxGeometry, Group, MathUtils, Mesh, type Object3D, Vector3 } from "three";
import type { Wheels } from "../model/robots.js";
import type { Paints } from "./paints.js";
import { cylinder } from "./shapes.js";
import { Trail } from "./trail.js";

const TRAIL_POINTS = 2000;
/** A rover that has gone further between two pictures than it can in this time was not seen on its way. */
const LONGEST_GAP_SECONDS = 3;

/** Where the middle of the axle is, and the way that is forward. */
interface Stance {
  readonly middle: Vector3;
  readonly forward: Vector3;
}

/** A body's two wheels, which turn as far as its pose says they rolled, and the trail that it leaves. */
export class WheelModels {
  /** In the world's frame. */
  readonly trail: Trail;
  readonly #description: Wheels;
  readonly #axle = new Group();
  readonly #left: Object3D;
  readonly #right: Object3D;
  #stance: Stance | undefined;
  /** Whether the next change of the pose is a leap, and no drive. */
  #isBeingPlaced = false;

  constructor(description: Wheels, body: Object3D, paints: Paints) {
    const { axle, track, radius } = description;
    this.#description = description;
    this.trail = new Trail({ points: TRAIL_POINTS, spacing: radius / 3 });
    this.#left = wheel(description, paints).translateY(track / 2);
    this.#right = wheel(description, paints).translateY(-track / 2);
    // A narrow body would seem to float between its wheels.
    const shaft = cylinder(radius / 12, track).rotateX(Math.PI / 2);
    this.#axle.add(this.#left, this.#right, new Mesh(shaft, paints.materialOf("link")));
    this.#axle.position.copy(axle);
    body.add(this.#axle);
  }

  /** What is drawn, in words. */
  get summary(): string[] {
    const turns = [this.#left, this.#right].map(
      ({ rotation }) => `${Math.round(MathUtils.radToDeg(rotation.y))}°`,
    );
    return [
      `wheels turned by ${turns.join(" and ")}`,
      `trail: ${Math.round(this.trail.length)} mm`,
    ];
  }

  /** The pose that was set may be read before or after the news of it, so the trail starts anew at both. */
  notePlaced(): void {
    this.trail.restart();
    this.#isBeingPlaced = true;
  }

  /** Catches up with the body's pose. */
  follow(): void {
    const { radius, maxSpeed } = this.#description;
    const middle = this.#axle.getWorldPosition(new Vector3());
    const forward = new Vector3(1, 0, 0).transformDirection(this.#axle.matrixWorld);
    const [before, now] = [this.#stance, { middle, forward }];
    this.#stance = now;
    if (before && !(before.middle.equals(middle) && before.forward.equals(forward))) {
      if (this.#isBeingPlaced) this.trail.restart();
      else this.#roll(before, now);
      this.#isBeingPlaced = false;
    }
    // Just above the floor's grid.
    this.trail.extend(
      middle.clone().setZ(middle.z - 0.98 * radius),
      LONGEST_GAP_SECONDS * maxSpeed,
    );
  }

  #roll(from: Stance, to: Stance): void {
    const { radius, track } = this.#description;
    const turn = Math.atan2(from.forward.clone().cross(to.forward).z, from.forward.dot(to.forward));
    const way = from.forward.clone().add(to.forward).normalize();
    const distance = to.middle.clone().sub(from.middle).dot(way);
    this.#left.rotation.y += (distance - (turn * track) / 2) / radius;
    this.#right.rotation.y += (distance + (turn * track) / 2) / radius;
  }
}

/** Its axis is y. The bar across it shows that it turns. */
function wheel({ radius, width }: Wheels, paints: Paints): Object3D {
  const parts = [
    new Mesh(cylinder(radius, width).rotateX(Math.PI / 2), paints.materialOf("joint")),
    new Mesh(new BoxGeometry(radius * 1.7, width * 1.1, radius / 4), paints.materialOf("link")),
  ];
  for (const part of parts) part.castShadow = true;
  return new Group().add(...parts);
}
