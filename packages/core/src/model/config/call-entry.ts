import * as z from "zod";
import type { KeyPath } from "../../base/files/document.js";
import type { Report } from "./rule.js";
import { argumentScalar, unsigned } from "./scalars.js";
import type { CallConfig } from "./types.js";

export const callKeys = {
  device_handle: z
    .string()
    .default("")
    .describe("The device to call, as `provider/device`. Every call needs one."),
  function_id: unsigned
    .default(0)
    .describe("The function's id, or 0 to go by its name. If both are given, they must agree."),
  function_name: z
    .string()
    .default("")
    .describe("The function to call. Every call needs this or `function_id`."),
  args: z.record(z.string(), argumentScalar).default({}).describe("The arguments, by name."),
};

export function checkCall(call: CallConfig, path: KeyPath, report: Report): void {
  if (call.device_handle === "") {
    report([...path, "device_handle"], "missing; expected provider/device");
  }
  if (call.function_id === 0 && call.function_name === "") {
    report(path, "expected a function_name, or a function_id above 0");
  }
}
