import type { Mesh, Vector } from "@bowler-sdk/plugins";
import { Vector3 } from "three";
import { ConvexHull } from "three/addons/math/ConvexHull.js";
import { furthestCorners } from "./hull.js";

/** How much larger than the mesh's own hull the result may be. */
const SLACK_MM = 0.1;
/** Beyond this, sorting the remaining corners out would take longer than keeping them. */
const MOST_FACES = 2000;

/**
 * Points whose convex hull holds the whole mesh, as that of `hullOf` does not quite. A rough hull
 * takes in the corners that are furthest outside it, round after round. Those that are barely outside
 * are dropped, and the hull is enlarged at the end by as much as they need.
 */
export function outerCorners({ positions }: Pick<Mesh, "positions">): Vector[] {
  const cornerAt = (at: number): Vector3 => new Vector3().fromArray(positions, at);
  const points = furthestCorners(positions, 1);
  const center = points
    .reduce((sum, one) => sum.add(one), new Vector3())
    .divideScalar(points.length);
  // No corner is twice as far out as the furthest of these.
  const radius = 2 * Math.max(...points.map((point) => point.distanceTo(center)));
  let open = Array.from({ length: positions.length / 3 }, (_, corner) => 3 * corner);
  let enlargement = 1;
  while (open.length > 0) {
    const faces = facesAround(center, points);
    if (faces.length > 3 * MOST_FACES) break;
    const furthest = new Map<number, { at: number; factor: number }>();
    const outside: number[] = [];
    for (const at of open) {
      const { face, factor } = enlargementFor(cornerAt(at).sub(center), faces);
      if (factor <= 1 + SLACK_MM / radius) {
        enlargement = Math.max(enlargement, factor);
        continue;
      }
      outside.push(at);
      if (factor > (furthest.get(face)?.factor ?? 0)) furthest.set(face, { at, factor });
    }
    const taken = new Set([...furthest.values()].map(({ at }) => at));
    points.push(...[...taken].map(cornerAt));
    open = outside.filter((at) => !taken.has(at));
  }
  return [...points, ...open.map(cornerAt)].map((point) =>
    point.sub(center).multiplyScalar(enlargement).add(center),
  );
}

/** x, y and z of each face's normal, divided by the face's distance from `center`. */
function facesAround(center: Vector3, points: Vector3[]): Float64Array {
  const { faces } = new ConvexHull().setFromPoints(points);
  return Float64Array.from(
    faces.flatMap(({ normal, constant }) =>
      normal
        .clone()
        .divideScalar(constant - normal.dot(center))
        .toArray(),
    ),
  );
}

/** By how much a hull must be enlarged to hold a point, and the face that decides it. */
function enlargementFor(
  { x, y, z }: Vector,
  faces: Float64Array,
): { face: number; factor: number } {
  let [face, factor] = [0, 0];
  for (let at = 0; at < faces.length; at += 3) {
    const needed = x * (faces[at] ?? 0) + y * (faces[at + 1] ?? 0) + z * (faces[at + 2] ?? 0);
    if (needed > factor) {
      face = at;
      factor = needed;
    }
  }
  return { face, factor };
}
