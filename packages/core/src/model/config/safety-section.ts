// Every mapping here is strict: a misspelt safety key that was only warned of would protect nobody.
import * as z from "zod";
import { strictCall as call } from "./call-entry.js";
import { deviceHandle as handle, signalName } from "./names.js";
import type { StopChainDevice } from "./types.js";

const stopChainDevice = z
  .union([
    handle,
    z.strictObject({
      handle: handle.describe("The device, as `provider/device`."),
      expect: z
        .enum(["power_loss", "reports_estop"])
        .optional()
        .describe(
          "Whether the hardware stop should cut the device's power, or the device should report it.",
        ),
    }),
  ])
  .transform((device): StopChainDevice =>
    typeof device === "string" ? { handle: device } : device,
  );

export const safetySchema = z.strictObject({
  on_startup: z
    .enum(["safe_state", "leave"])
    .default("safe_state")
    .describe("Whether devices are made safe when their provider starts, or are left as they are."),
  safe_state: z
    .strictObject({
      hooks: z.array(call).default([]).describe("The calls that make the machine safe, in order."),
      setpoints: z
        .array(call)
        .default([])
        .describe(
          "A safe call for each actuating function. These are used only if there are no `hooks`.",
        ),
      zero_is_safe: z
        .boolean()
        .default(false)
        .describe(
          "Whether the remaining actuating functions are called with zeros. This applies only if there are no `hooks`.",
        ),
    })
    .prefault({})
    .describe("Safe calls to make after the devices' own `safe_state` functions."),
  stop_chain: z
    .strictObject({
      status: z
        .strictObject({
          signal: signalName.describe(
            "The bool signal that reports the hardware stop, as `provider/device/signal`.",
          ),
          active: z
            .boolean()
            .default(true)
            .describe("The signal's value while the hardware stop is in force."),
        })
        .optional()
        .describe("Where the runtime reads the state of the hardware stop."),
      devices: z
        .array(stopChainDevice)
        .default([])
        .describe("The devices that the hardware stop affects, each as a handle or a mapping."),
    })
    .prefault({})
    .describe("Tells the runtime about the hardware stop."),
});
