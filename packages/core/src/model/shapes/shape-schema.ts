import * as z from "zod";
import { length, pose, size } from "./pose-schemas.js";

export const SHAPE_KINDS = ["box", "sphere", "cylinder", "capsule", "mesh"] as const;

const round = z.strictObject({ radius: length.positive(), length: length.positive() });
const factor = z.number().refine((value) => value !== 0, "must not be 0");
const share = z.number().min(0).max(1);

export const shapeKeys = {
  box: size.optional(),
  sphere: z.strictObject({ radius: length.positive() }).optional(),
  cylinder: round.optional().describe("Along z, around its pose."),
  capsule: round.optional().describe("Along z. Its length is without the round ends."),
  mesh: z.string().min(1).optional().describe("An STL, OBJ or DAE file, relative to this one."),
  scale: z
    .union([factor, z.strictObject({ x: factor, y: factor, z: factor })])
    .optional()
    .describe("Millimetres in one unit of the mesh. 1 by default, and 1000 for DAE."),
  pose,
  color: z
    .tuple([share, share, share, share.optional()])
    .optional()
    .describe("Red, green, blue and opacity, from 0 to 1."),
};

/** Holds a mapping with the keys of a shape to exactly one of `kinds`. */
export function ofOneKind<Schema extends z.ZodType<Record<string, unknown>>>(
  schema: Schema,
  kinds: readonly string[],
): Schema {
  return schema
    .refine(
      (given) => kinds.filter((key) => given[key] !== undefined).length === 1,
      `expected exactly one of ${kinds.join(", ")}`,
    )
    .refine(({ scale, mesh }) => scale === undefined || mesh, {
      path: ["scale"],
      error: "goes with mesh",
    });
}

export const shape = ofOneKind(z.strictObject(shapeKeys), SHAPE_KINDS);
