import type { Obstacle, Shape } from "@bowler-sdk/plugins";
import { Sphere, Vector3, type Matrix4 } from "three";
import { examineMesh } from "../../../robot/meshes/mesh-file.js";
import { outerCorners } from "../../../robot/meshes/outer-hull.js";
import { readMesh } from "../../../robot/meshes/read-mesh.js";
import { matrixOf } from "./matrices.js";

/** The convex hull of a mesh. */
export interface Hull {
  /** x, y and z of each point, in millimetres. Some may lie inside it. */
  readonly corners: readonly number[];
  readonly ball: Sphere;
}

/** One convex shape of a part, or an obstacle. */
export interface Solid {
  /** The name of the part or the obstacle. */
  readonly owner: string;
  readonly shape: Shape | Obstacle;
  /** The pose of the shape. */
  readonly matrix: Matrix4;
  readonly hull: Hull | undefined;
  /** It holds the whole shape, and is in the same frame as the shape's pose. */
  readonly ball: Sphere;
}

/** Turns shapes into solids, and keeps the hull of each mesh until its file changes. */
export class SolidLoader {
  readonly #hulls = new Map<string, Hull>();

  async load(owner: string, shape: Shape | Obstacle): Promise<Solid> {
    const hull = shape.kind === "mesh" ? await this.#hullOf(shape) : undefined;
    const matrix = matrixOf(shape.pose);
    const ball = hull?.ball.clone() ?? new Sphere(new Vector3(), radiusOf(shape));
    return { owner, shape, matrix, hull, ball: ball.applyMatrix4(matrix) };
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
    const hull = {
      corners: corners.flatMap(({ x, y, z }) => [x, y, z]),
      ball: new Sphere().setFromPoints(corners),
    };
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
