import * as z from "zod";
import { point, pose } from "../../model/shapes/pose-schemas.js";
import { shape } from "../../model/shapes/shape-schema.js";

const moment = z.number().min(0);
const product = z.number().default(0);

/** The keys that the body and a link share. */
export const solidKeys = {
  mass: z.number().positive().optional().describe("Kilograms."),
  center_of_mass: point.optional().describe("In the frame of the body, or of the link's end."),
  inertia: z
    .strictObject({ xx: moment, yy: moment, zz: moment, xy: product, xz: product, yz: product })
    .optional()
    .describe("About the centre of mass, in kg·mm²."),
  visuals: z.array(shape).optional().describe("What is drawn. Plain shapes by default."),
  collision: z.array(shape).optional().describe("What touches. What is drawn, by default."),
  frames: z
    .array(z.strictObject({ name: z.string().min(1), pose }))
    .optional()
    .describe("Named places on it, such as the links of a URDF file."),
};

export type SolidSpec = z.output<z.ZodObject<typeof solidKeys>>;
export type SolidInput = z.input<z.ZodObject<typeof solidKeys>>;
export type ShapeSpec = z.output<typeof shape>;
export type ShapeInput = z.input<typeof shape>;
