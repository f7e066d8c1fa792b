import type { Mesh } from "@bowler-sdk/plugins";
import { Plane, Ray, Vector3 } from "three";
import { ConvexHull } from "three/addons/math/ConvexHull.js";
import { MeshBuilder } from "./mesh-builder.js";

/** The directions lead to the points of a cube's surface, on a grid of so many steps from the middle. */
const GRID_STEPS = 4;
/** A physics engine refuses a hull with no volume, so a thinner mesh is thickened by this. */
const THINNEST_MM = 0.1;

/** The convex hull of the corners that reach furthest in each of 386 directions. */
export function hullOf({ positions }: Mesh): Mesh {
  const { faces } = new ConvexHull().setFromPoints(furthestCorners(positions, GRID_STEPS));
  const builder = new MeshBuilder(3 * faces.length);
  for (const face of faces) {
    const corner = (edge: number): number => builder.corner(face.getEdge(edge).head().point);
    builder.triangle(corner(0), corner(1), corner(2));
  }
  return { ...builder.finish(), colors: [] };
}

/** The corners that reach furthest towards a grid of so many steps. They never lie in one plane. */
export function furthestCorners(positions: Float32Array, steps: number): Vector3[] {
  const furthest = new Set(cubeSurface(steps).map((toward) => furthestAlong(toward, positions)));
  const points = [...furthest].map((at) => new Vector3().fromArray(positions, at));
  return isFlat(points) ? thickened(points) : points;
}

function cubeSurface(steps: number): Vector3[] {
  const grid = Array.from({ length: 2 * steps + 1 }, (_, index) => index - steps);
  return grid
    .flatMap((x) => grid.flatMap((y) => grid.map((z) => new Vector3(x, y, z))))
    .filter((point) => point.toArray().some((part) => Math.abs(part) === steps));
}

function furthestAlong({ x, y, z }: Vector3, positions: Float32Array): number {
  let best = 0;
  let most = -Infinity;
  for (let at = 0; at < positions.length; at += 3) {
    const reach =
      x * (positions[at] ?? 0) + y * (positions[at + 1] ?? 0) + z * (positions[at + 2] ?? 0);
    if (reach <= most) continue;
    most = reach;
    best = at;
  }
  return best;
}

function isFlat(points: readonly Vector3[]): boolean {
  const furthestBy = (distance: (point: Vector3) => number): Vector3 =>
    points.reduce((best, point) => (distance(point) > distance(best) ? point : best));
  const a = furthestBy((point) => point.length());
  const b = furthestBy((point) => point.distanceTo(a));
  const line = new Ray(a, b.clone().sub(a).normalize());
  const c = furthestBy((point) => line.distanceToPoint(point));
  const plane = new Plane().setFromCoplanarPoints(a, b, c);
  return points.every((point) => Math.abs(plane.distanceToPoint(point)) < THINNEST_MM / 2);
}

/** Each point becomes the six tips of a small cross. */
function thickened(points: readonly Vector3[]): Vector3[] {
  const tips = cubeSurface(1).filter((tip) => tip.lengthSq() === 1);
  return points.flatMap((point) =>
    tips.map((tip) => point.clone().addScaledVector(tip, THINNEST_MM / 2)),
  );
}
