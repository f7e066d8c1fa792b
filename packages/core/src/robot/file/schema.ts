import * as z from "zod";
import { pluginReference } from "../../model/config/plugin-reference.js";
import { DEFAULT_RADIUS_MM } from "../shape.js";
import { MAX_LIMBS, MAX_LINKS, MAX_RESOURCES } from "./limits.js";
import { bodyLoop, jointLoop, script, solver } from "./script-schemas.js";

const name = z
  .string()
  .regex(/^[A-Za-z0-9][\w.-]{0,63}$/, "expected up to 64 letters, digits and _ . -");
const mass = z.number().positive().describe("Kilograms.");
const length = z.number().describe("Millimetres.");
const angle = z.number().describe("Degrees.");

const pose = z
  .strictObject({
    x: length.default(0),
    y: length.default(0),
    z: length.default(0),
    qw: z.number().optional(),
    qx: z.number().default(0),
    qy: z.number().default(0),
    qz: z.number().default(0),
  })
  .transform(({ x, y, z, qw: given, qx, qy, qz }, context) => {
    const qw = given ?? (qx === 0 && qy === 0 && qz === 0 ? 1 : 0);
    const norm = Math.hypot(qw, qx, qy, qz);
    if (!(Math.abs(norm - 1) < 0.05)) {
      const message = `qw, qx, qy and qz must be a unit quaternion; its length is ${norm}`;
      context.addIssue({ code: "custom", message });
    }
    return { x, y, z, qw: qw / norm, qx: qx / norm, qy: qy / norm, qz: qz / norm };
  })
  .prefault({});

const point = z.strictObject({ x: length.default(0), y: length.default(0), z: length.default(0) });

const dhRow = z.strictObject({
  d: length.default(0),
  theta: angle.default(0),
  a: length.default(0),
  alpha: angle.default(0),
});

const link = z.strictObject({
  name,
  kind: z.enum(["revolute", "prismatic", "tool"]).default("revolute"),
  dh: z.array(dhRow).min(1).describe("Standard DH. The joint moves the first row."),
  limits: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low <= high, "the lower limit must come first")
    .optional(),
  max_speed: z.number().positive().optional().describe("Degrees or millimetres a second."),
  passive: z.boolean().default(false).describe("Whether the joint has no actuator."),
  mass: mass.optional(),
  center_of_mass: point.optional().describe("In the frame of the link's end."),
  radius: length
    .positive()
    .default(DEFAULT_RADIUS_MM)
    .describe("Half the link's thickness, in millimetres."),
  controller: jointLoop.optional().describe("A loop that regulates this joint."),
});

const limb = z.strictObject({
  name,
  attach: z.string().default("body").describe("body, or LIMB/LINK to ride on that link's end."),
  root: pose.describe("The start of the first link, in the frame that it is attached to."),
  links: z.array(link).min(1).max(MAX_LINKS),
  controller: solver.optional().describe("Replaces the limb's inverse kinematics."),
  cad: script.optional(),
});

const body = z.strictObject({
  pose: pose.describe("Where the body starts, in the world frame."),
  mass: mass.optional(),
  size: z
    .strictObject({ x: length.positive(), y: length.positive(), z: length.positive() })
    .optional(),
  center_of_mass: point.optional(),
  mobile: z.boolean().default(false).describe("Whether it is free to move in physics."),
  controller: bodyLoop.optional().describe("A loop that moves the limbs, such as a gait."),
  cad: script.optional(),
});

const pin = z.union([z.int().min(0).max(255), z.string().min(1)]);
const type = z.string().min(1).optional().describe("Needed if the plugin offers several types.");

const resource = z.strictObject({
  name,
  plugin: pluginReference("resource"),
  type,
  pin: pin.optional(),
  pins: z.array(pin).optional(),
  settings: z.record(z.string(), z.union([z.number(), z.boolean(), z.string()])).default({}),
  attach: z.string().default("body").describe("body, LIMB or LIMB/LINK."),
  pose: pose.describe("Its offset from what it is attached to."),
  joint: z.boolean().optional().describe("Whether it drives or measures its link's joint."),
  offset: z.number().optional().describe("joint = (value - offset) * scale"),
  scale: z
    .number()
    .refine((scale) => scale !== 0, "must not be 0")
    .optional(),
  safe: z.union([z.enum(["hold", "release"]), z.number(), z.boolean()]).optional(),
  optional: z.boolean().default(false).describe("Whether its discovery may fail."),
});

export const robotSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z.literal(1).optional().describe("The version of this format."),
    name: z.string().min(1),
    device: z.strictObject({ plugin: pluginReference("device"), type }).optional(),
    toolchain: z.strictObject({ plugin: pluginReference("toolchain") }).optional(),
    body: body.prefault({}),
    limbs: z.array(limb).max(MAX_LIMBS).default([]),
    resources: z.array(resource).max(MAX_RESOURCES).default([]),
  })
  .meta({ title: "bowler-sdk robot file" });

export type RobotSpec = z.output<typeof robotSchema>;
export type RobotInput = z.input<typeof robotSchema>;
export type LimbSpec = RobotSpec["limbs"][number];
export type LinkSpec = LimbSpec["links"][number];
export type ResourceSpec = RobotSpec["resources"][number];

export function robotJsonSchema(): object {
  return z.toJSONSchema(robotSchema, { io: "input" });
}
