import * as z from "zod";
import { objectDocument } from "../../base/files/document.js";
import { validateDocument } from "../../base/files/validate.js";
import { convertScalar } from "../../model/config/scalars.js";
import { CHAOS_CONTROL } from "./chaos-control.js";
import type { SimConfig } from "./simulation.js";

const CODE = "CONFIG_INVALID";

/** The settings that only one type of device has, with that type. */
const TYPE_SETTINGS = [
  ["initial_temp", "tempctl"],
  ["temp_range", "tempctl"],
  ["max_speed", "motorctl"],
] as const;

const device = z
  .object({
    id: z
      .string()
      .min(1)
      .refine((id) => id !== CHAOS_CONTROL, `${CHAOS_CONTROL} is always there; do not list it`),
    type: z.enum(["tempctl", "motorctl", "relayio", "analogsensor"]),
    initial_temp: z.number().optional(),
    temp_range: z.array(z.number()).length(2).optional(),
    max_speed: z.number().positive().max(10_000).optional(),
  })
  .refine(
    ({ initial_temp, temp_range: [min = -Infinity, max = Infinity] = [] }) =>
      min < max && (initial_temp === undefined || (initial_temp >= min && initial_temp <= max)),
    {
      error: "expected a minimum below a maximum, with initial_temp between them",
      path: ["temp_range"],
    },
  );

const schema = z.object({
  provider: z.object({ name: z.string() }).optional(),
  startup_policy: z.enum(["strict", "degraded"]).optional(),
  devices: z
    .array(device)
    .refine(
      (devices) => new Set(devices.map(({ id }) => id)).size === devices.length,
      "two devices have the same id",
    )
    .optional(),
  simulation: z
    .object({
      mode: z.enum(["inert", "non_interacting"]).optional(),
      tick_rate_hz: z.number().min(0.1).max(1000).optional(),
    })
    .optional(),
});

/** Checks the simulated provider's settings, from a file or an object. */
export async function loadSimConfig(source: string | object): Promise<SimConfig> {
  const document =
    typeof source === "string"
      ? await (
          await import("../../base/files/read-document.js")
        ).readDocument(source, { code: CODE })
      : objectDocument(source, "config");
  const { value, warnings } = validateDocument(document, schema, {
    code: CODE,
    convert: convertScalar,
  });
  for (const [index, entry] of (value.devices ?? []).entries()) {
    for (const [key, type] of TYPE_SETTINGS) {
      if (entry[key] === undefined || entry.type === type) continue;
      const location = document.locate(["devices", index, key], "key");
      warnings.push({ message: `ignored, since only a ${type} has it`, location });
    }
  }
  return { ...value, warnings };
}
