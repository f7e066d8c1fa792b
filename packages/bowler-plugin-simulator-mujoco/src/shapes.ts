// The shapes with which a robot touches the ground and objects.
import type { Mesh, RobotDescription, RobotPart, Shape } from "@bowler-sdk/plugins";
import type { SimulatorContext } from "@bowler-sdk/plugins";
import type { Options } from "./options.js";
import { hasFreeObjects } from "./read-objects.js";
import { METRES } from "./units.js";
import { element, metres, placed, type Attributes } from "./xml.js";

export interface Contact {
  /** For each part that can touch anything. */
  readonly shapes: ReadonlyMap<RobotPart, readonly Shape[]>;
  /** For each of those shapes that is a mesh. */
  readonly hulls: ReadonlyMap<Shape, { readonly name: string; readonly mesh: Mesh }>;
}

/**
 * Parts pass through each other, so a part needs its meshes only if there is something else to
 * touch, and one of the two can move.
 */
export async function loadContact(
  { body }: RobotDescription,
  parts: readonly RobotPart[],
  { groundZ, objects }: Options,
  { loadMesh }: SimulatorContext,
): Promise<Contact> {
  const shapes = new Map<RobotPart, readonly Shape[]>();
  const hulls = new Map<Shape, { name: string; mesh: Mesh }>();
  const moving = new Set<string | undefined>(body.mobile ? ["body"] : []);
  const isAlone = groundZ === undefined && objects.length === 0;
  for (const part of isAlone ? [] : parts) {
    if (part.motion !== "fixed" || moving.has(part.parent)) moving.add(part.name);
    const canTouch = moving.has(part.name) || hasFreeObjects({ objects });
    if (!canTouch || isBareJoint(part)) continue;
    for (const shape of part.collision) {
      const mesh = shape.kind === "mesh" && (await loadMesh?.(shape, { hull: true }));
      if (mesh) hulls.set(shape, { name: `mesh${hulls.size}`, mesh });
    }
    const usable = part.collision.filter((shape) => shape.kind !== "mesh" || hulls.has(shape));
    shapes.set(part, usable.length < part.collision.length ? [...usable, ...part.plain] : usable);
  }
  return { shapes, hulls };
}

/** A link with no length lies in the end of the rod before it, whose contact it would double. */
function isBareJoint({ link, collision, plain }: RobotPart): boolean {
  return collision === plain && plain[0]?.kind === "sphere" && !link?.jaw;
}

export function meshAssets({ hulls }: Contact): string[] {
  return [...hulls.values()].map(({ name, mesh }) => meshAsset(name, mesh));
}

export function meshAsset(name: string, { positions }: Mesh): string {
  return element("mesh", { name, vertex: [...positions], scale: [METRES, METRES, METRES] });
}

export function contactGeoms(
  part: RobotPart,
  { shapes, hulls }: Contact,
  surface?: Attributes,
): string[] {
  return (shapes.get(part) ?? []).map((shape) =>
    element("geom", { ...geomOf(shape), mesh: hulls.get(shape)?.name, mass: 0, ...surface }),
  );
}

export function geomOf(shape: Shape): Attributes {
  return { type: shape.kind, size: halfSizes(shape), ...placed(shape.pose) };
}

function halfSizes(shape: Shape): number[] | undefined {
  switch (shape.kind) {
    case "box":
      return metres(shape.size).map((side) => side / 2);
    case "sphere":
      return [shape.radius * METRES];
    case "cylinder":
    case "capsule":
      return [shape.radius * METRES, (shape.length * METRES) / 2];
    case "mesh":
      return undefined;
  }
}
