import * as z from "zod";

export const length = z.number().describe("Millimetres.");
export const angle = z.number().describe("Degrees.");

export const givenPose = z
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
  });

export const pose = givenPose.prefault({});

export const point = z.strictObject({
  x: length.default(0),
  y: length.default(0),
  z: length.default(0),
});

export const size = z.strictObject({
  x: length.positive(),
  y: length.positive(),
  z: length.positive(),
});

const direction = z.strictObject({
  x: z.number().default(0),
  y: z.number().default(0),
  z: z.number().default(0),
});

export const axis = z
  .union([
    direction,
    z.tuple([z.number(), z.number(), z.number()]).transform(([x, y, z]) => ({ x, y, z })),
  ])
  .refine(({ x, y, z }) => Math.hypot(x, y, z) > 0, "an axis needs a direction, such as { z: 1 }");
