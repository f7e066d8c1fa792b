import * as z from "zod";
import type { KeyPath } from "../../base/files/document.js";
import type { Report } from "./rule.js";
import { argumentScalar, unsigned } from "./scalars.js";
import type { CallConfig } from "./types.js";

export const callKeys = {
  device_handle: z.string().default("").describe("provider/device"),
  function_id: unsigned.default(0).describe("The function's id, if it is not named."),
  function_name: z.string().default(""),
  args: z.record(z.string(), argumentScalar).default({}),
};

export function checkCall(call: CallConfig, path: KeyPath, report: Report): void {
  if (call.device_handle === "") {
    report([...path, "device_handle"], "missing; expected provider/device");
  }
  if (call.function_id === 0 && call.function_name === "") {
    report(path, "expected a function_name, or a function_id above 0");
  }
}
