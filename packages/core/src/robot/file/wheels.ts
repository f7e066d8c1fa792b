import type { WheelDescription, WheelsDescription } from "@bowler-sdk/plugins";
import * as z from "zod";
import { length, point } from "../../model/shapes/pose-schemas.js";

const wheel = z.strictObject({
  motor: z.string().min(1).describe("A resource such as a dc_motor or a continuous_servo."),
  encoder: z.string().min(1).optional().describe("A resource that counts the wheel's turning."),
  ticks_per_turn: z
    .number()
    .refine((ticks) => ticks !== 0, "must not be 0")
    .optional()
    .describe("What one turn forward adds to the encoder's count. Negative if it counts down."),
});

export const wheels = z.strictObject({
  kind: z.enum(["differential"]).default("differential"),
  radius: length.positive(),
  track: length.positive().describe("Millimetres between the middles of the two wheels."),
  width: length.positive().optional().describe("Of each tyre. Half the radius by default."),
  axle: point.prefault({}).describe("Midway between the wheels' centres, in the body's frame."),
  max_speed: z.number().positive().describe("Millimetres a second at full power."),
  max_acceleration: z
    .number()
    .positive()
    .optional()
    .describe("Of each wheel, in millimetres a second squared. No limit by default."),
  regulation_gain: z
    .number()
    .min(0.5)
    .max(20)
    .default(4)
    .describe("The mm/s that are added for each millimetre that an encoder is behind."),
  left: wheel,
  right: wheel,
});

export type WheelsSpec = z.output<typeof wheels>;

export function describeWheels(spec: WheelsSpec): WheelsDescription {
  const { kind, radius, track, width = radius / 2, axle } = spec;
  return {
    kind,
    radius,
    track,
    width,
    axle,
    maxSpeed: spec.max_speed,
    maxAcceleration: spec.max_acceleration,
    left: describeWheel(spec.left),
    right: describeWheel(spec.right),
  };
}

function describeWheel({ motor, encoder, ticks_per_turn }: WheelsSpec["left"]): WheelDescription {
  return { motor, encoder, ticksPerTurn: ticks_per_turn };
}
