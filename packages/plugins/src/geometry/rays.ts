// How far a range sensor sees.
import type { Mesh } from "../contracts/mesh.js";
import type { Values } from "../contracts/resource.js";
import type { Obstacle, Pose, Vector } from "../contracts/robot.js";
import type { SimulatorContext } from "../contracts/simulator.js";
import { compose, invert, rotate } from "./pose.js";

/** The range of an HC-SR04, which is the usual ultrasonic sensor. */
const ECHO_RANGE_MM = 4000;

/** An obstacle whose mesh is loaded. One that lacks its `triangles` is not seen. */
export type RayTarget = Obstacle & { readonly triangles?: Mesh };

interface Ray {
  readonly start: Vector;
  /** Of length 1. */
  readonly way: Vector;
}

/** The distances at which a ray enters and leaves a convex solid. It misses if `from` is greater. */
type Span = readonly [from: number, to: number];

const MISS: Span = [Infinity, -Infinity];
const ALWAYS: Span = [-Infinity, Infinity];

/** As in the check of collisions, a mesh counts as its hull. That also bounds the work of a ray. */
export function withMeshes(
  obstacles: readonly Obstacle[],
  loadMesh: SimulatorContext["loadMesh"],
): Promise<RayTarget[]> {
  return Promise.all(
    obstacles.map(async (obstacle) =>
      obstacle.kind === "mesh"
        ? { ...obstacle, triangles: await loadMesh?.(obstacle, { hull: true }) }
        : obstacle,
    ),
  );
}

/**
 * The distance along the x axis of `from` to the nearest target, or Infinity. It is 0 from inside
 * any but a mesh, which is only its surface.
 */
export function distanceAlongRay(from: Pose, targets: readonly RayTarget[]): number {
  return targets.reduce((nearest, target) => {
    const start = compose(invert(target.pose), from);
    const way = rotate(start, { x: 1, y: 0, z: 0 });
    return Math.min(nearest, distanceTo(target, { start, way }));
  }, Infinity);
}

/** What an ultrasonic sensor reads. It has no echo from afar, nor while it is covered. */
export function echoReading(distance: number): Values {
  return distance > 0 && distance <= ECHO_RANGE_MM ? { value: distance } : {};
}

function distanceTo(target: RayTarget, ray: Ray): number {
  if (target.kind === "mesh") return target.triangles ? toMesh(target.triangles, ray) : Infinity;
  const hits = spansOf(target, ray).filter(([from, to]) => from <= to && to >= 0);
  return Math.max(0, Math.min(...hits.map(([from]) => from)));
}

function spansOf(target: Exclude<Obstacle, { kind: "mesh" }>, ray: Ray): Span[] {
  const { start, way } = ray;
  const slab = (axis: keyof Vector, size: number): Span =>
    between(start[axis], way[axis], -size / 2, size / 2);
  const ball = (radius: number, z: number): Span =>
    within({ ...start, z: start.z - z }, way, radius);
  if (target.kind === "plane") return [between(start.z, way.z, -Infinity, 0)];
  if (target.kind === "sphere") return [ball(target.radius, 0)];
  if (target.kind === "box") {
    const { x, y, z } = target.size;
    return [overlap(slab("x", x), slab("y", y), slab("z", z))];
  }
  const { radius, length } = target;
  const tube = overlap(within({ ...start, z: 0 }, { ...way, z: 0 }, radius), slab("z", length));
  if (target.kind === "cylinder") return [tube];
  return [tube, ball(radius, length / 2), ball(radius, -length / 2)];
}

/** While `start + distance × rate` is from `low` to `high`. */
function between(start: number, rate: number, low: number, high: number): Span {
  if (rate === 0) return start >= low && start <= high ? ALWAYS : MISS;
  const [first, second] = [(low - start) / rate, (high - start) / rate];
  return rate > 0 ? [first, second] : [second, first];
}

/** While `start + distance × way` is no further than `radius` from the origin. */
function within(start: Vector, way: Vector, radius: number): Span {
  const [a, b, c] = [dot(way, way), dot(start, way), dot(start, start) - radius * radius];
  if (a === 0) return c <= 0 ? ALWAYS : MISS;
  const root = Math.sqrt(b * b - a * c);
  return Number.isNaN(root) ? MISS : [(-b - root) / a, (-b + root) / a];
}

function overlap(...spans: Span[]): Span {
  return [Math.max(...spans.map(([from]) => from)), Math.min(...spans.map(([, to]) => to))];
}

/** The ray passes through a triangle if it is on the same side of all three edges. */
function toMesh({ positions, indices }: Mesh, { start, way }: Ray): number {
  const corner = (index: number): Vector => {
    const at = 3 * (indices[index] ?? 0);
    return {
      x: (positions[at] ?? 0) - start.x,
      y: (positions[at + 1] ?? 0) - start.y,
      z: (positions[at + 2] ?? 0) - start.z,
    };
  };
  let nearest = Infinity;
  for (let index = 0; index < indices.length; index += 3) {
    const a = corner(index);
    const b = corner(index + 1);
    const c = corner(index + 2);
    const u = volume(way, b, c);
    const v = volume(way, c, a);
    const w = volume(way, a, b);
    if (Math.min(u, v, w) < 0 && Math.max(u, v, w) > 0) continue;
    const distance = volume(a, b, c) / (u + v + w);
    if (distance >= 0 && distance < nearest) nearest = distance;
  }
  return nearest;
}

function dot(a: Vector, b: Vector): number {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

/** a · (b × c) */
function volume(a: Vector, b: Vector, c: Vector): number {
  return (
    a.x * (b.y * c.z - b.z * c.y) + a.y * (b.z * c.x - b.x * c.z) + a.z * (b.x * c.y - b.y * c.x)
  );
}
