// Every mapping here is strict: a misspelt safety key that was only warned of would protect nobody.
import * as z from "zod";
import { callKeys, checkCall } from "./call-entry.js";
import { deviceHandle as handle, signalName } from "./names.js";
import { rule } from "./rule.js";
import type { CallConfig, StopChainDevice } from "./types.js";

const call = z.strictObject(callKeys).check(
  rule<CallConfig>(["device_handle", "function_id", "function_name"], (value, report) => {
    checkCall(value, [], report);
  }),
);

const stopChainDevice = z
  .union([
    handle,
    z.strictObject({ handle, expect: z.enum(["power_loss", "reports_estop"]).optional() }),
  ])
  .transform((device): StopChainDevice =>
    typeof device === "string" ? { handle: device } : device,
  );

export const safetySchema = z.strictObject({
  on_startup: z
    .enum(["safe_state", "leave"])
    .default("safe_state")
    .describe("Whether outputs are made safe when the machine starts."),
  safe_state: z
    .strictObject({
      hooks: z.array(call).default([]).describe("Calls that make the machine safe, in order."),
      setpoints: z.array(call).default([]).describe("A safe call for each actuating function."),
      zero_is_safe: z.boolean().default(false).describe("Call the other functions with zeros."),
    })
    .prefault({}),
  stop_chain: z
    .strictObject({
      status: z
        .strictObject({
          signal: signalName,
          active: z.boolean().default(true).describe("Its value while the stop is in force."),
        })
        .optional()
        .describe("The signal that reports the hardware stop."),
      devices: z.array(stopChainDevice).default([]).describe("Devices that the stop affects."),
    })
    .prefault({}),
});
