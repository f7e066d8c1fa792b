// Every mapping here is strict: a limit that was misspelt and passed over would protect nothing.
import * as z from "zod";
import { deviceHandle, plainId, signalName } from "./names.js";
import { rule } from "./rule.js";
import { argumentScalar, deferredScalar, int } from "./scalars.js";

/** The provider in the handle of each `regulators/ID`. */
export const REGULATORS = "regulators";

/** The argument of a function that a regulator drives. */
export interface RegulatorOutput {
  readonly device_handle: string;
  readonly function_name: string;
  readonly arg: string;
  /** The function's other arguments, such as a channel. */
  readonly args?: Readonly<Record<string, boolean | bigint | number | string>>;
  /** When absent, the argument's own bounds. */
  readonly min?: number;
  readonly max?: number;
  /** The value that makes the output safe. When absent, the whole device's safe state runs. */
  readonly safe?: boolean | bigint | number | string;
}

/** The gains of a PID regulator, in units of the output for each unit of the input. */
export interface PidConfig {
  readonly kp: number;
  /** For each second. When absent, 0. */
  readonly ki?: number;
  /** Times a second. When absent, 0. */
  readonly kd?: number;
  /** The time constant of the derivative's filter. When absent, a tenth of `kd / kp`. */
  readonly filter_ms?: number;
  /** The part of a setpoint's change that `kp` answers at once, from 0 to 1. When absent, 1. */
  readonly setpoint_weight?: number;
}

/** One entry of `regulators`. It has `pid` or `on_off`. */
export interface RegulatorConfig {
  readonly id: string;
  /** `provider/device/signal`. */
  readonly input: string;
  readonly output: RegulatorOutput;
  readonly pid?: PidConfig;
  /** `band` is the whole width, with the setpoint in its middle. */
  readonly on_off?: { readonly band: number };
  /** `direct`, the default, if more output raises the input, as a heater does. `reverse` if it lowers it. */
  readonly acting?: "direct" | "reverse";
  readonly setpoint?: number;
  readonly min_setpoint?: number;
  readonly max_setpoint?: number;
  /** Whether it begins enabled. When absent, it does if it has a `setpoint`. */
  readonly enabled?: boolean;
  /** The time between two steps. When absent, the poll interval of the input, and at least 100. */
  readonly interval_ms?: number;
}

const gain = z.number().min(0, "expected 0 or more; for a cooler, use acting: reverse");

export const regulatorSchema = z
  .strictObject({
    id: plainId,
    input: signalName.describe("provider/device/signal"),
    output: z.strictObject({
      device_handle: deviceHandle,
      function_name: z.string().min(1),
      arg: z.string().min(1).describe("The argument that the regulator sets."),
      args: z.record(z.string(), argumentScalar).optional().describe("The other arguments."),
      min: z.number().optional().describe("Default: the argument's own."),
      max: z.number().optional().describe("Default: the argument's own."),
      safe: deferredScalar.optional().describe("Default: the device's safe state runs."),
    }),
    pid: z
      .strictObject({
        kp: gain,
        ki: gain.optional().describe("For each second."),
        kd: gain.optional().describe("Times a second."),
        filter_ms: z.number().min(0).optional().describe("Default: a tenth of kd / kp."),
        setpoint_weight: z.number().min(0).max(1).optional().describe("Default: 1."),
      })
      .optional(),
    on_off: z.strictObject({ band: z.number().min(0).describe("Its whole width.") }).optional(),
    acting: z
      .enum(["direct", "reverse"])
      .optional()
      .describe("Default: direct, where more output raises the input."),
    setpoint: z.number().optional(),
    min_setpoint: z.number().optional(),
    max_setpoint: z.number().optional(),
    enabled: z.boolean().optional().describe("Default: true if there is a setpoint."),
    interval_ms: int(1).optional().describe("Default: the input's poll interval, at least 100."),
  })
  .check(
    rule<RegulatorConfig>(["pid", "on_off"], ({ pid, on_off }, report) => {
      if ((pid === undefined) === (on_off === undefined))
        report([], "expected either pid or on_off");
    }),
    rule<RegulatorConfig>(["setpoint", "min_setpoint", "max_setpoint"], (entry, report) => {
      const { setpoint, min_setpoint: min = -Infinity, max_setpoint: max = Infinity } = entry;
      if (min > max) report(["min_setpoint"], `expected at most max_setpoint (${max})`);
      else if (setpoint === undefined && entry.enabled === true)
        report(["enabled"], "needs a setpoint");
      else if (setpoint !== undefined && (setpoint < min || setpoint > max))
        report(
          ["setpoint"],
          `expected one within min_setpoint and max_setpoint, found ${setpoint}`,
        );
    }),
  );
