// The keys about collisions, which a robot file and a provider's `connection` share.
import type { Pose, Vector } from "@bowler-sdk/plugins";
import * as z from "zod";
import { axis } from "./pose-schemas.js";
import { ofOneKind, SHAPE_KINDS, shapeKeys } from "./shape-schema.js";

/** Every move is checked against each obstacle, and every poll of `body` carries them all. */
export const MAX_OBSTACLES = 128;

/** An obstacle as users write it, in millimetres. It has exactly one of the six shapes. */
export interface ObstacleInput {
  /** By default its kind, such as `box`, and then `box_2`. */
  readonly name?: string;
  readonly box?: Vector;
  readonly sphere?: { readonly radius: number };
  /** Along z, around its pose. */
  readonly cylinder?: { readonly radius: number; readonly length: number };
  /** Along z. Its `length` is without the round ends. */
  readonly capsule?: { readonly radius: number; readonly length: number };
  /** It passes through its pose. `normal` points to the free side, and is z by default. */
  readonly plane?: { readonly normal?: Partial<Vector> | readonly [number, number, number] };
  /** An STL, OBJ or DAE file. It counts as its convex hull. */
  readonly mesh?: string;
  /** Millimetres in one unit of the mesh. 1 by default, and 1000 for DAE. */
  readonly scale?: number | Vector;
  /** In the world frame. */
  readonly pose?: Partial<Pose>;
  /** Red, green, blue and opacity, each from 0 to 1. */
  readonly color?: readonly [number, number, number, number?];
}

/** What the moves of a robot are checked against. */
export interface CollisionKeys {
  /** These come on top of the robot file's. */
  readonly obstacles?: readonly ObstacleInput[];
  /**
   * Whether its parts are checked against each other, in place of what the robot file says.
   * `ignore` also turns that on, and names pairs to leave out, each part as `body` or `LIMB/LINK`.
   */
  readonly self_collision?: boolean | { readonly ignore?: readonly (readonly [string, string])[] };
}

const name = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, "expected up to 64 letters, digits and _ . -")
  .refine((given) => given !== "body", '"body" is the name of a part of the robot');

export const obstacle = ofOneKind(
  z.strictObject({
    name: name.optional().describe("By default its kind, such as box, and then box_2."),
    plane: z
      .strictObject({ normal: axis.optional().describe("Points to the free side. Default: z.") })
      .optional()
      .describe("It passes through its pose, and all behind it is solid."),
    ...shapeKeys,
  }),
  [...SHAPE_KINDS, "plane"],
);

const part = z.string().min(1).describe("body, or LIMB/LINK.");

export const collisionKeys = {
  obstacles: z
    .array(obstacle)
    .max(MAX_OBSTACLES)
    .optional()
    .describe("Shapes that no move may touch, placed in the world frame."),
  self_collision: z
    .union([
      z.boolean(),
      z.strictObject({
        ignore: z
          .array(z.tuple([part, part]))
          .optional()
          .describe("Pairs of parts that may touch, such as a gripper's fingers."),
      }),
    ])
    .optional()
    .describe("Whether a move is refused if two parts of the robot would touch."),
};

export type ObstacleSpec = z.output<typeof obstacle>;
export type CollisionSpec = z.output<z.ZodObject<typeof collisionKeys>>;
