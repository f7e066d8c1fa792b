// Every mapping here is strict: a limit that was misspelt and passed over would protect nothing.
import * as z from "zod";
import { deviceHandle, PLAIN_ID_FORM, plainId, signalName } from "./names.js";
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
    id: plainId.describe(`The \`ID\` in its handle \`regulators/ID\`: ${PLAIN_ID_FORM}.`),
    input: signalName.describe("The signal to hold at the setpoint, as `provider/device/signal`."),
    output: z
      .strictObject({
        device_handle: deviceHandle.describe("The device to drive, as `provider/device`."),
        function_name: z.string().min(1).describe("The function to call."),
        arg: z.string().min(1).describe("The argument that the regulator sets."),
        args: z
          .record(z.string(), argumentScalar)
          .optional()
          .describe("The function's other arguments, such as a channel."),
        min: z
          .number()
          .optional()
          .describe("The least value of the output. Default: the argument's own limit."),
        max: z
          .number()
          .optional()
          .describe("The greatest value of the output. Default: the argument's own limit."),
        safe: deferredScalar
          .optional()
          .describe(
            "The value that makes the output safe. Without one, the whole device is made safe.",
          ),
      })
      .describe("What the regulator drives."),
    pid: z
      .strictObject({
        kp: gain.describe(
          "The proportional gain, in units of the output for each unit of the input.",
        ),
        ki: gain
          .optional()
          .describe("The integral gain, in the units of `kp` divided by seconds. Default: `0`."),
        kd: gain
          .optional()
          .describe("The derivative gain, in the units of `kp` times seconds. Default: `0`."),
        filter_ms: z
          .number()
          .min(0)
          .optional()
          .describe(
            "The time constant of the filter on the derivative. Default: a tenth of `kd / kp`.",
          ),
        setpoint_weight: z
          .number()
          .min(0)
          .max(1)
          .optional()
          .describe(
            "The fraction of a change of setpoint that `kp` acts on at once. Default: `1`.",
          ),
      })
      .optional()
      .describe("Makes it a PID regulator."),
    on_off: z
      .strictObject({
        band: z
          .number()
          .min(0)
          .describe("The whole width of the dead band, which has the setpoint in its middle."),
      })
      .optional()
      .describe("Makes it a regulator that switches on and off."),
    acting: z
      .enum(["direct", "reverse"])
      .optional()
      .describe(
        "Use `direct` if more output raises the input, as a heater does, and `reverse` if it lowers it. Default: `direct`.",
      ),
    setpoint: z
      .number()
      .optional()
      .describe(
        "The value to hold. Without one here, you must set one before you enable the regulator.",
      ),
    min_setpoint: z.number().optional().describe("A setpoint below this is refused."),
    max_setpoint: z.number().optional().describe("A setpoint above this is refused."),
    enabled: z
      .boolean()
      .optional()
      .describe("Whether it starts enabled. Default: `true` if it has a `setpoint`."),
    interval_ms: int(1)
      .optional()
      .describe(
        "The time between two updates of the output. Default: the input's poll interval, but at least `100`.",
      ),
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
