import type { Shape } from "@bowler-sdk/plugins";
import type { Solid } from "@bowler-sdk/plugins/geometry";
import { findMesh } from "./mesh-paths.js";
import type { ShapeSpec, SolidSpec } from "./solid-schemas.js";

/** A DAE file states its own unit, and is loaded in metres. */
const DAE_SCALE = 1000;

export function describeSolid(solid: SolidSpec, file: string): Solid {
  const { frames, inertia, center_of_mass: centerOfMass } = solid;
  const [visuals, collision] = [solid.visuals, solid.collision].map((shapes) =>
    shapes?.map((shape) => describeShape(shape, file)),
  );
  return { visuals, collision, frames, centerOfMass, inertia };
}

export function describeShape(shape: ShapeSpec, file: string): Shape {
  const { box, sphere, cylinder, capsule, mesh = "", pose, color: given } = shape;
  const color = describeColor(given);
  if (box) return { kind: "box", size: box, pose, color };
  if (sphere) return { kind: "sphere", ...sphere, pose, color };
  if (cylinder) return { kind: "cylinder", ...cylinder, pose, color };
  if (capsule) return { kind: "capsule", ...capsule, pose, color };
  const { scale: factor = /\.dae$/i.test(mesh) ? DAE_SCALE : 1 } = shape;
  const scale = typeof factor === "number" ? { x: factor, y: factor, z: factor } : factor;
  return { kind: "mesh", file: findMesh(mesh, file).path, scale, pose, color };
}

export function describeColor(given: ShapeSpec["color"]): Shape["color"] {
  return given && [given[0], given[1], given[2], given[3] ?? 1];
}
