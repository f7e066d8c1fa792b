import type { Obstacle, Shape, Vector } from "@bowler-sdk/plugins";
import { IDENTITY, place } from "@bowler-sdk/plugins/geometry";
import { examineMesh } from "../../../robot/meshes/mesh-file.js";
import { outerCorners } from "../../../robot/meshes/outer-hull.js";
import { readMesh } from "../../../robot/meshes/read-mesh.js";

/** The convex hull of a mesh. */
export interface Hull {
  /** x, y and z of each point, in millimetres. Some may lie inside it. */
  readonly corners: readonly number[];
  readonly ball: Ball;
}

export interface Ball {
  readonly center: Vector;
  readonly radius: number;
}

/** One convex shape of a part, or an obstacle. */
export interface Solid {
  /** The name of the part or the obstacle. */
  readonly owner: string;
  readonly shape: Shape | Obstacle;
  readonly hull: Hull | undefined;
  /** It holds the whole shape, and is in the same frame as the shape's pose. */
  readonly ball: Ball;
}

/** Turns shapes into solids, and keeps the hull of each mesh until its file changes. */
export class SolidLoader {
  readonly #hulls = new Map<string, Hull>();

  async load(owner: string, shape: Shape | Obstacle): Promise<Solid> {
    const hull = shape.kind === "mesh" ? await this.#hullOf(shape) : undefined;
    const { center, radius } = hull?.ball ?? { center: IDENTITY, radius: radiusOf(shape) };
    return { owner, shape, hull, ball: { center: place(shape.pose, center), radius } };
  }

  /** Forgets all other hulls. */
  keep(hulls: ReadonlySet<Hull>): void {
    for (const [key, hull] of this.#hulls) if (!hulls.has(hull)) this.#hulls.delete(key);
  }

  async #hullOf({ file, scale }: Shape & { kind: "mesh" }): Promise<Hull> {
    const key = JSON.stringify([file, scale, (await examineMesh(file)).stamp]);
    const known = this.#hulls.get(key);
    if (known) return known;
    const corners = outerCorners(await readMesh({ file, scale }));
    const hull = { corners: corners.flatMap(({ x, y, z }) => [x, y, z]), ball: ballOf(corners) };
    this.#hulls.set(key, hull);
    return hull;
  }
}

function radiusOf(shape: Shape | Obstacle): number {
  switch (shape.kind) {
    case "box":
      return Math.hypot(shape.size.x, shape.size.y, shape.size.z) / 2;
    case "sphere":
      return shape.radius;
    case "cylinder":
      return Math.hypot(shape.radius, shape.length / 2);
    case "capsule":
      return shape.radius + shape.length / 2;
    default:
      return Infinity;
  }
}

function ballOf(points: readonly Vector[]): Ball {
  const most = (of: (point: Vector) => number): number =>
    points.reduce((best, point) => Math.max(best, of(point)), -Infinity);
  const middle = (axis: keyof Vector): number =>
    (most((point) => point[axis]) - most((point) => -point[axis])) / 2;
  const center = { x: middle("x"), y: middle("y"), z: middle("z") };
  return {
    center,
    radius: most(({ x, y, z }) => Math.hypot(x - center.x, y - center.y, z - center.z)),
  };
}
