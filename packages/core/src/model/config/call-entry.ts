import * as z from "zod";
import type { KeyPath } from "../../base/files/document.js";
import { rule, type Report } from "./rule.js";
import { argumentScalar, unsigned } from "./scalars.js";

/** A call that the config asks for, in a hook or a safe state. */
export interface CallConfig {
  readonly device_handle: string;
  /** 0 when not given. */
  readonly function_id: number;
  /** Empty when not given. */
  readonly function_name: string;
  readonly args: Readonly<Record<string, boolean | bigint | number | string>>;
}

/** A call as users write it: with a function's name, its id, or both. */
export type CallConfigInput = Partial<CallConfig> & Pick<CallConfig, "device_handle">;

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

/** For a call that protects hardware, where a misspelt key must not pass. */
export const strictCall = z.strictObject(callKeys).check(
  rule<CallConfig>(["device_handle", "function_id", "function_name"], (value, report) => {
    checkCall(value, [], report);
  }),
);
